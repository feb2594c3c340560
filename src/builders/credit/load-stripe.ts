/** Nothing about Stripe is evaluated until a request needs it. */
export function loadStripe(): Promise<typeof import("./stripe/index.ts")> {
  return import("./stripe/index.ts");
}
