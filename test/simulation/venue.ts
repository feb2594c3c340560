// The paid tools of the simulation, and the venue behind them, which books again whatever key it is sent.
import { z } from "zod";
import { httpTool } from "../../src/library.ts";
import { packOf } from "../support/tools.ts";

export const VENUE_PRICE = 2500;

const paid = (name, method) =>
  httpTool({
    name,
    method,
    description: "Asks the venue.",
    url: "https://venue.invalid/orders/{order}",
    service: "VENUE",
    input: z.object({ order: z.string() }),
    priceCents: VENUE_PRICE,
    retries: 0,
  });

export const venuePack = () => packOf([paid("book", "POST"), paid("quote", "GET")]);

/** `echo` goes into the reply, as some services put the caller's token there. */
export function serveOrder(world, id: string, echo = {}) {
  const order = world.orders.get(id);
  order.onArrival?.();
  if (world.chance.oneIn(10)) return new Response("Sold out.", { status: 409 });
  world.count(`the venue served an order${order.source ? ` through ${order.source.name}` : ""}`);
  if (order.writes) order.effects += 1;
  if (world.chance.oneIn(6)) order.cancels.at(-1)?.();
  return Response.json({ order: id, serial: `serial-${world.chance.below(1e9)}`, ...echo });
}
