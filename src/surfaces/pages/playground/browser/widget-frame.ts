// The host's side of MCP Apps. The frame has no origin, so it can reach neither this page nor the key.
import type { CallToolResult, ReadResourceResult, Tool } from "@modelcontextprotocol/client";
import type { McpUiInitializeResult, McpUiToolMeta } from "@modelcontextprotocol/ext-apps";
import { connectTo, type Peer } from "../../../../tools/widgets/browser/window-rpc.ts";
import {
  APPS_REVISION,
  EXAMPLES_META_KEY,
  type WidgetCsp,
  type WidgetExample,
} from "../../../../tools/widgets/protocol.ts";
import { el, fill } from "../../../../ui/browser/dom.ts";
import type { McpClient } from "./client.ts";
import { askUser } from "./dialog.ts";
import type { Values } from "./schema-form.ts";

const MAX_HEIGHT = 4000;

export interface WidgetSource {
  html: string;
  csp: WidgetCsp;
  examples: WidgetExample[];
}

export interface WidgetView {
  tool: Tool;
  args: Values;
  result: CallToolResult;
  callTool(name: string, args: Values): Promise<CallToolResult>;
  /** Ends the widget's line to this page. */
  signal: AbortSignal;
}

export function uiOf(tool: Tool): McpUiToolMeta {
  return Object(tool._meta?.ui);
}

export async function loadWidget(client: McpClient, uri: string): Promise<WidgetSource> {
  const [page] = (await client.ask<ReadResourceResult>("resources/read", { uri })).contents;
  if (!page) throw new Error(`${uri} is empty.`);
  const html =
    "text" in page
      ? page.text
      : new TextDecoder().decode(Uint8Array.from(atob(page.blob), (byte) => byte.charCodeAt(0)));
  const examples = page._meta?.[EXAMPLES_META_KEY];
  return { html, csp: Object(page._meta?.ui).csp ?? {}, examples: Array.isArray(examples) ? examples : [] };
}

/** `container` must be in the document, or the frame has no window. */
export function showWidget(container: Element, { html, csp }: WidgetSource, showing: WidgetView): void {
  const { tool, args, result, callTool, signal } = showing;
  const origins = Object.entries(csp).flatMap(([use, list]: [string, string[]]) => list.map((origin) => [use, origin]));
  const frame = el("iframe", { title: `Widget of ${tool.name}`, className: "widget" });
  frame.setAttribute("sandbox", "allow-scripts allow-forms");
  frame.src = `/playground/frame?${new URLSearchParams(origins)}`;
  fill(container, frame);
  if (!frame.contentWindow) return;

  const dark = matchMedia("(prefers-color-scheme: dark)");
  const widget: Peer = connectTo(
    frame.contentWindow,
    {
      "ui/notifications/sandbox-proxy-ready": () => widget.notify("ui/notifications/sandbox-resource-ready", { html }),
      "ui/initialize": (): McpUiInitializeResult => ({
        protocolVersion: APPS_REVISION,
        hostInfo: { name: "edgewicket-playground", version: "1" },
        hostCapabilities: { serverTools: {}, openLinks: {} },
        hostContext: { ...look(dark.matches), displayMode: "inline", locale: navigator.language, toolInfo: { tool } },
      }),
      "ui/notifications/initialized": () => {
        widget.notify("ui/notifications/tool-input", { arguments: args });
        widget.notify("ui/notifications/tool-result", result);
      },
      "ui/notifications/size-changed": ({ height }: { height?: number }) => {
        if (height) frame.height = String(Math.min(height, MAX_HEIGHT));
      },
      "tools/call": (call: { name: string; arguments?: Values }) => callTool(call.name, call.arguments ?? {}),
      "ui/open-link": async ({ url }: { url: string }) => ({ isError: !(await openLink(String(url))) }),
      ping: () => ({}),
    },
    signal,
  );
  dark.addEventListener("change", () => widget.notify("ui/notifications/host-context-changed", look(dark.matches)), {
    signal,
  });
}

/** The page's own colours, under the names that widgets know. */
function look(isDark: boolean): object {
  const page = getComputedStyle(document.documentElement);
  const names = {
    "--color-background-primary": "--surface",
    "--color-background-secondary": "--sunken",
    "--color-text-primary": "--text",
    "--color-text-secondary": "--muted",
    "--color-text-success": "--accent",
    "--color-text-danger": "--danger",
    "--color-border-primary": "--control",
    "--color-border-tertiary": "--border",
    "--font-sans": "--font-text",
    "--font-mono": "--font-code",
  };
  const variables = Object.entries(names).map(([theirs, ours]) => [theirs, page.getPropertyValue(ours)]);
  return { theme: isDark ? "dark" : "light", styles: { variables: Object.fromEntries(variables) } };
}

async function openLink(url: string): Promise<boolean> {
  const agreed = /^https?:\/\//i.test(url) && (await askUser("Open this link?", "Open", el("pre", {}, url)));
  if (agreed) open(url, "_blank", "noopener,noreferrer");
  return agreed;
}
