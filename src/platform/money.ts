// Amounts are whole numbers of a currency's smallest unit, as Stripe counts it. They are called cents throughout, and
// for the yen they are yen. Shared with the CLI and the browser.
const NO_DECIMALS = "bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf";
const THREE_DECIMALS = "bhd jod kwd omr tnd";

export function decimalsOf(currency: string): number {
  if (NO_DECIMALS.includes(currency)) return 0;
  return THREE_DECIMALS.includes(currency) ? 3 : 2;
}

/** What stands before an amount, as in `$`, `CA$` or `CHF `. */
export function currencySymbol(currency: string): string {
  // Intl is slow to start, and most gateways need not wait for it.
  if (currency === "usd") return "$";
  return new Intl.NumberFormat("en-US", { style: "currency", currency })
    .format(0)
    .replace(/[\d.]+$/, "")
    .replace(/\s/, " ");
}

/** As a form takes it: `1250.50`. */
export function plainAmount(cents: number, currency: string): string {
  const decimals = decimalsOf(currency);
  const digits = String(Math.abs(cents)).padStart(decimals + 1, "0");
  return (
    (cents < 0 ? "-" : "") + (decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`)
  );
}

export function formatCents(cents: number, currency = "usd"): string {
  const amount = plainAmount(Math.abs(cents), currency).replace(/^\d+/, (whole) =>
    whole.replace(/\B(?=(\d{3})+$)/g, ","),
  );
  return `${cents < 0 ? "-" : ""}${currencySymbol(currency)}${amount}`;
}
