/** The global that `widgetHtml` gives every widget. The data comes from ../widgets.ts. */
export const host: WidgetHost<{ tool: string; feeCents: number; currency: string; priceScale: number }> = Reflect.get(
  globalThis,
  "host",
);

export const { el, fill, messageOf, structuredOf } = host.helpers;
export type Child = Parameters<typeof fill>[1];

/** From the currency's smallest unit. */
export function formatAmount(cents: number): string {
  return host.helpers.formatCents(cents, host.data.currency);
}
