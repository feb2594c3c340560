import { decimalsOf } from "../../library.ts";

/** A deal's `price_cents` is in hundredths in any currency, unlike a fee. This factor turns it into the smallest unit. */
export function priceScale(currency: string): number {
  return 10 ** decimalsOf(currency) / 100;
}
