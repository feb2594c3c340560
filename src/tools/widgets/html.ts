import { html, raw } from "hono/html";
import { script as bridge } from "../../../dist/browser/widget-bridge.ts";

export interface WidgetParts {
  /** Names the page for screen readers. */
  title: string;
  /** Runs once the body is there, with the client at hand as the global `host`. */
  script: string;
  style?: string;
  /** Markup, used as it is. */
  body?: string;
  /** Any JSON value. The script finds it in `host.data`. */
  data?: unknown;
}

/** A widget's document, with a small bridge that speaks MCP Apps to the client. */
export function widgetHtml({ title, script, style = "", body = "", data = null }: WidgetParts): string {
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${raw(style)}</style>
</head>
<body data-widget="${JSON.stringify(data)}">${raw(body)}
<script>${raw(bridge)}</script>
<script type="module">${raw(inlineScript(script))}</script>
</body>
</html>`);
}

/** Each of these, in a string of the script's, would change where the browser takes the element to end. */
function inlineScript(script: string): string {
  return script.replace(/<(?=\/script|!--)/gi, "\\x3C");
}
