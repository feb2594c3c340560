/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { raw } from "hono/html";
import type { Child } from "hono/jsx";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { baseScript, type PageScript, scriptUrl } from "../page-script.ts";
import { stylesheet } from "../styles/stylesheet.ts";
import type { Html, Link, PageContext } from "./html.ts";
import { icon, Logo } from "./logo.tsx";

export interface PageOptions {
  title: string;
  /** Offers the page to search engines. Without it they are asked to stay away. */
  description?: string;
  status?: number;
  headers?: Record<string, string>;
  width?: "narrow" | "medium" | "wide";
  /** Replaces the links at the right of the header. */
  nav?: Child;
  /** A second line of the header. */
  tabs?: Child;
  /** Loaded after the script that every page has. It may call the gateway. */
  script?: PageScript;
  /** CSP sources, beside the gateway, that a form may post to or be redirected to. */
  formTargets?: readonly string[];
  /** CSP sources that the page may frame. */
  frames?: readonly string[];
}

const SITE_LINKS: readonly Link[] = [
  { label: "Playground", href: "/playground" },
  { label: "Account", href: "/account" },
];

/** A source can come from a client's redirect URI, and must not be able to add another source or directive. */
const isOneSource = (source: string): boolean => /^('self'|[a-z][a-z\d+.-]*:[\w./:[\]%~-]*)$/i.test(source);

function securityHeaders({ script, formTargets = [], frames = [] }: PageOptions): Record<string, string> {
  const policy = {
    "default-src": ["'none'"],
    "style-src": ["'self'"],
    "script-src": ["'self'"],
    "img-src": ["'self'", "data:"],
    "connect-src": script ? ["'self'"] : [],
    "frame-src": frames.filter(isOneSource),
    "form-action": ["'self'", ...formTargets.filter(isOneSource)],
    "base-uri": ["'none'"],
    "frame-ancestors": ["'none'"],
  };
  return {
    "Content-Security-Policy": Object.entries(policy)
      .filter(([, sources]) => sources.length > 0)
      .map(([directive, sources]) => `${directive} ${sources.join(" ")}`)
      .join("; "),
    // Keeps a link's token from other sites. With `no-referrer`, our own forms would be posted with `Origin: null`.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cache-Control": "no-store",
  };
}

function SiteLinks({ path }: { path: string }): Html {
  return (
    <>
      {SITE_LINKS.map(({ label, href }) => (
        <a href={href} aria-current={path === href ? "page" : undefined}>
          {label}
        </a>
      ))}
    </>
  );
}

/** Answers with a whole page. The body needs one `h1`, and can hold no inline style or script. */
export async function renderPage(c: PageContext, options: PageOptions, body: Child): Promise<Response> {
  const { title, description, status = 200, width = "wide", nav, tabs, script } = options;
  const service = c.env.runtime.settings.SERVICE_NAME;
  const scripts = script ? [baseScript, script] : [baseScript];
  const page = (
    <>
      {raw("<!doctype html>")}
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>{`${title} · ${service}`}</title>
          {description ? <meta name="description" content={description} /> : <meta name="robots" content="noindex" />}
          <link rel="icon" href={await icon.url()} />
          <link rel="stylesheet" href={await stylesheet.url()} />
          {scripts.map((each) => (
            <script defer src={scriptUrl(each)} />
          ))}
        </head>
        <body>
          <header class="site-header">
            <a class="skip-link" href="#main">
              Skip to content
            </a>
            <div class="container site-bar">
              <a class="brand" href="/">
                <Logo />
                {service}
              </a>
              <nav class="site-nav" aria-label="Site">
                {nav ?? <SiteLinks path={c.req.path} />}
              </nav>
            </div>
            {tabs && <div class="container">{tabs}</div>}
          </header>
          <main id="main" class={`container stack loose ${width}`}>
            {body}
          </main>
          <footer class="site-footer">
            <div class="container row between">
              <span>{service}</span>
              <nav class="site-nav" aria-label="Footer">
                <SiteLinks path={c.req.path} />
                <a href="/admin">Console</a>
              </nav>
            </div>
          </footer>
        </body>
      </html>
    </>
  );
  return c.html(page, status as ContentfulStatusCode, { ...securityHeaders(options), ...options.headers });
}
