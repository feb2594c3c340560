import type { CallToolResult } from "@modelcontextprotocol/client";
import type { McpUiHostCapabilities } from "@modelcontextprotocol/ext-apps";
import type { formatCents } from "../../../platform/money.ts";
import type { el, fill, messageOf } from "../../../ui/browser/dom.ts";
import type { structuredOf } from "./tool-result.ts";

declare global {
  /** The global `host` in a page made by `widgetHtml`. */
  interface WidgetHost<Data = unknown> {
    data: Data;
    /** What the client can do. Known before the first result. */
    capabilities: McpUiHostCapabilities;
    /** What the tool was called with. Known before the first result. */
    arguments: Record<string, unknown>;
    /** Called with each result, and at once if there is one already. A cancelled call comes as an error. */
    onResult(listener: (result: CallToolResult) => void): void;
    callTool(name: string, args: object): Promise<CallToolResult>;
    openLink(url: string): Promise<unknown>;
    /** Replaces what the model is told about this widget with its next message. */
    tellModel(text: string): Promise<unknown>;
    /** Small helpers, so that a widget needs no library of its own. */
    helpers: {
      el: typeof el;
      fill: typeof fill;
      formatCents: typeof formatCents;
      messageOf: typeof messageOf;
      structuredOf: typeof structuredOf;
    };
  }
}
