import * as z from "zod";

/** Lower-cased, since a builder is known by their address whatever its case. */
export const emailAddress = z
  .string("must be an email address")
  .trim()
  .toLowerCase()
  .max(254)
  .pipe(z.email("must be an email address"));
