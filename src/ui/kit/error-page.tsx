/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { toHttpError } from "../../platform/errors.ts";
import { logFault } from "../../platform/log.ts";
import { Card, PageHeading } from "./components.tsx";
import type { Link, PageContext } from "./html.ts";
import { type PageOptions, renderPage } from "./page.tsx";

const TITLES: Record<number, string> = {
  401: "Please sign in",
  403: "That is not allowed",
  404: "Not found",
  410: "That is no longer here",
  413: "That is too large",
  429: "Too many attempts",
  500: "Something went wrong",
  503: "Temporarily unavailable",
};

interface Message extends Pick<PageOptions, "title" | "status" | "headers"> {
  message: string;
  /** The way on. By default, the home page. */
  link?: Link;
}

/** A page that says one thing: that something is done, or why it was not. */
export function messagePage(c: PageContext, { message, link, ...page }: Message): Promise<Response> {
  const { label, href } = link ?? { label: "Go to the home page", href: "/" };
  return renderPage(
    c,
    { ...page, width: "narrow" },
    <Card>
      <PageHeading title={page.title} />
      <p class="muted user-text">{message}</p>
      <a class="button" href={href}>
        {label}
      </a>
    </Card>,
  );
}

export function errorPage(c: PageContext, error: unknown, link?: Link): Promise<Response> {
  const refusal = toHttpError(error);
  const { status, message, headers } = refusal;
  if (status >= 500) logFault("page_failed", refusal);
  return messagePage(c, { title: TITLES[status] ?? "That did not work", message, status, headers, link });
}
