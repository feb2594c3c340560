// The paid tools of the simulation, and the venue behind them, which books again whatever key it is sent.
import { z } from "zod";
import { httpTool } from "../../src/library.ts";
import { packOf } from "../support/tools.ts";

const paid = (name, method) =>
  httpTool({
    name,
    method,
    description: "Asks the venue.",
    url: "https://venue.invalid/orders/{order}",
    service: "VENUE",
    input: z.object({ order: z.string() }),
    priceCents: 2500,
    retries: 0,
  });

export const venuePack = () => packOf([paid("book", "POST"), paid("quote", "GET")]);

export function serveVenue(world, { method, url }: Request) {
  const id = url.split("/").at(-1);
  const order = world.orders.get(id);
  if (world.chance.oneIn(10)) return new Response("Sold out.", { status: 409 });
  world.count("the venue served an order");
  if (method === "POST") order.effects += 1;
  if (world.chance.oneIn(6)) order.cancels.at(-1)?.();
  return Response.json({ order: id, serial: world.chance.below(1e9) });
}
