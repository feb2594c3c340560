// Names from MCP Apps, revision 2026-01-26, and our own beside them. The browser's scripts import this file too.

export const APPS_REVISION = "2026-01-26";
export const WIDGET_MIME_TYPE = "text/html;profile=mcp-app";

/** In the `_meta` of a widget's contents. */
export const EXAMPLES_META_KEY = "edgewicket/examples";

/** In the `_meta` of a listed tool that costs money. */
export const PRICE_META_KEY = "edgewicket/price_cents";
/** Beside it, unless the price is in US dollars. */
export const CURRENCY_META_KEY = "edgewicket/currency";

export interface WidgetExample<Output = unknown> {
  title: string;
  /** What the tool was called with, if the widget shows that. */
  arguments?: Record<string, unknown>;
  result: Output;
}

/** The origins that a widget may reach. It can reach none that it does not name. */
export interface WidgetCsp {
  /** For fetch and WebSocket. */
  connectDomains?: string[];
  /** For images, scripts, styles, fonts and media. */
  resourceDomains?: string[];
  frameDomains?: string[];
}

/** Nothing that matches can end a Content-Security-Policy directive or be one of its keywords. */
export const CSP_ORIGIN = /^(https?|wss?):\/\/(\*\.)?[a-z\d.-]{1,253}(:\d{1,5})?$/i;
