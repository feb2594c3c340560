// A fictional parcel carrier's API. It keeps its parcels in memory.
import { Hono } from "hono";
import { bearerAuth } from "hono/bearer-auth";
import { z } from "zod";

const booking = z.object({ city: z.string(), grams: z.int() });
const parcels: (z.output<typeof booking> & { id: string; customer?: string; status: string })[] = [];
const parcelsOf = (customer?: string) => parcels.filter((parcel) => parcel.customer === customer);

const { fetch } = new Hono()
  .use(bearerAuth({ token: "fictional-token" }))
  .get("/parcels", (c) => {
    const wanted = c.req.query("city");
    return c.json({ parcels: parcelsOf(c.req.header("X-Customer")).filter(({ city }) => !wanted || city === wanted) });
  })
  .get("/parcels/:id", (c) => {
    const parcel = parcelsOf(c.req.header("X-Customer")).find(({ id }) => id === c.req.param("id"));
    return parcel ? c.json(parcel) : c.json({ error: "You have no such parcel." }, 404);
  })
  .post("/parcels", async (c) => {
    const booked = booking.parse(await c.req.json());
    const parcel = { id: `P${parcels.length + 1}`, ...booked, customer: c.req.header("X-Customer"), status: "booked" };
    parcels.push(parcel);
    return c.json(parcel, 201);
  });

export default { fetch };
