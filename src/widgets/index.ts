export { type WidgetParts, widgetHtml } from "./html.ts";
export type { WidgetCsp, WidgetExample } from "./protocol.ts";
export type { Widget } from "./widget.ts";
