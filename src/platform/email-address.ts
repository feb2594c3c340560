import * as z from "zod";

/** Lower-cased, since a builder is known by their address whatever its case. */
const addressText = z.string("must be an email address").trim().toLowerCase().max(254, { abort: true });

// zod's pattern allows only letters in a top-level domain, which an international one is not.
const isDeliverable = (address: string): boolean => z.regexes.email.test(address.replace(/\.xn--[a-z0-9-]+$/, ".idn"));

export const emailAddress = addressText.refine(isDeliverable, "must be an email address");

/**
 * Names a builder wherever the operator does. A key put into KV by hand may belong to `dev@local`, which no mail could
 * reach, so forms that anyone can fill in take only an `emailAddress`.
 */
export const builderAddress = addressText.refine(
  (address) => isDeliverable(address) || isDeliverable(`${address}.local`),
  "must be an email address",
);
