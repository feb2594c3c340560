/** The global that `widgetHtml` gives every widget. The data comes from ../widgets.ts. */
export const host: WidgetHost<{ tool: string; feeCents: number }> = Reflect.get(globalThis, "host");

export const { el, fill, formatCents, messageOf, structuredOf } = host.helpers;
export type Child = Parameters<typeof fill>[1];
