import * as z from "zod";

/** Lower-cased, since a builder is known by their address whatever its case. */
export const emailAddress = z
  .string("must be an email address")
  .trim()
  .toLowerCase()
  .max(254, { abort: true })
  .refine(
    // zod's pattern allows only letters in a top-level domain, which an international one is not.
    (address) => z.regexes.email.test(address.replace(/\.xn--[a-z0-9-]+$/, ".idn")),
    "must be an email address",
  );
