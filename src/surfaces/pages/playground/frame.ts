// The page that a widget runs in. It is served apart because a `srcdoc` frame would inherit the playground's policy,
// which forbids the inline scripts that widgets are made of.
import { script } from "../../../../dist/browser/widget-loader.ts";
import { CSP_ORIGIN, type WidgetCsp } from "../../../tools/widgets/protocol.ts";

const PAGE = `<!doctype html><html lang="en"><meta name="color-scheme" content="light dark"><title>Widget</title><script>${script}</script></html>`;

/** The query names the origins that the widget has declared. */
export function widgetFrame(request: Request): Response {
  const query = new URL(request.url).searchParams;
  const declared = (use: keyof WidgetCsp): string[] => query.getAll(use).filter((origin) => CSP_ORIGIN.test(origin));
  const files = ["data:", "blob:", ...declared("resourceDomains")];
  const policy = {
    // Without `allow-same-origin` it has no origin, even when opened by itself.
    sandbox: ["allow-scripts", "allow-forms"],
    "default-src": ["'none'"],
    "script-src": ["'unsafe-inline'", ...declared("resourceDomains")],
    "style-src": ["'unsafe-inline'", ...declared("resourceDomains")],
    "img-src": files,
    "font-src": files,
    "media-src": files,
    "connect-src": declared("connectDomains"),
    "frame-src": declared("frameDomains"),
    "form-action": [],
    "base-uri": [],
    "frame-ancestors": ["'self'"],
  };
  return new Response(PAGE, {
    headers: {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Security-Policy": Object.entries(policy)
        .map(([directive, sources]) => `${directive} ${sources.join(" ") || "'none'"}`)
        .join("; "),
      "Referrer-Policy": "no-referrer",
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-cache",
    },
  });
}
