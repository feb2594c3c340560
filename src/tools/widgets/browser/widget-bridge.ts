// The widget's side of MCP Apps: the handshake, the client's theme, the frame's height, and the global `host`.

import type { CallToolResult } from "@modelcontextprotocol/client";
import type { McpUiHostContext, McpUiInitializeResult } from "@modelcontextprotocol/ext-apps";
import { formatCents } from "../../../platform/money.ts";
import { el, fill, messageOf } from "../../../ui/browser/dom.ts";
import { APPS_REVISION } from "../protocol.ts";
import { failure, structuredOf } from "./tool-result.ts";
import { connectTo } from "./window-rpc.ts";

const root = document.documentElement;
const listeners: ((result: CallToolResult) => void)[] = [];
let latest: CallToolResult | undefined;

function deliver(result: CallToolResult): void {
  latest = result;
  for (const listener of listeners) listener(result);
  // A browser runs no observers in a frame that is out of sight, and the chat would jump when it came into view.
  reportHeight();
}

function reportHeight(): void {
  const height = Math.ceil(root.getBoundingClientRect().height);
  if (height > 0) client.notify("ui/notifications/size-changed", { height });
}

function applyContext({ theme, styles }: McpUiHostContext = {}): void {
  if (theme) {
    root.dataset.theme = theme;
    root.style.colorScheme = theme;
  }
  for (const [name, value] of Object.entries(styles?.variables ?? {})) root.style.setProperty(name, value ?? null);
}

const client = connectTo(parent, {
  "ui/notifications/tool-input": (input: { arguments?: WidgetHost["arguments"] }) => {
    host.arguments = input.arguments ?? {};
  },
  "ui/notifications/tool-result": deliver,
  "ui/notifications/tool-cancelled": () => deliver(failure("The call was cancelled.")),
  "ui/notifications/host-context-changed": applyContext,
  "ui/resource-teardown": () => ({}),
  ping: () => ({}),
});

const host: WidgetHost = {
  data: JSON.parse(document.body.dataset.widget ?? "null"),
  capabilities: {},
  arguments: {},
  helpers: { el, fill, formatCents, messageOf, structuredOf },
  onResult(listener) {
    listeners.push(listener);
    if (latest) listener(latest);
  },
  callTool: (name, args) => client.request("tools/call", { name, arguments: args }),
  openLink: (url) => client.request("ui/open-link", { url }),
  tellModel: (text) => client.request("ui/update-model-context", { content: [{ type: "text", text }] }),
};
Object.assign(globalThis, { host });

client
  .request<McpUiInitializeResult>("ui/initialize", {
    appInfo: { name: document.title, version: "1" },
    appCapabilities: {},
    protocolVersion: APPS_REVISION,
  })
  .then(({ hostCapabilities, hostContext }) => {
    host.capabilities = hostCapabilities;
    applyContext(hostContext);
    client.notify("ui/notifications/initialized");
    new ResizeObserver(reportHeight).observe(root);
  });
