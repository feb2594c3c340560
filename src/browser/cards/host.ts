import type { WidgetHost } from "../shared/widget-host.ts";

/** The data comes from src/marketplace/widget/widgets.ts. */
export const host: WidgetHost<{ tool: string; feeCents: number }> = Reflect.get(globalThis, "host");
