/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// What every console page shares, a pack's included: the tabs, the note left by the last action, and list queries.
import type { Child } from "hono/jsx";
import * as z from "zod";
import { readQuery } from "../../../platform/body.ts";
import { type PageQuery, pageQuery } from "../../../platform/paging.ts";
import { searchText } from "../../../platform/search.ts";
import { Notice, Tabs } from "../../../ui/kit/components.tsx";
import { SignedCookie } from "../../../ui/kit/cookie.ts";
import { PostButton } from "../../../ui/kit/forms.tsx";
import type { Link, PageContext, Tone } from "../../../ui/kit/html.ts";
import { type PageOptions, renderPage } from "../../../ui/kit/page.tsx";

declare module "hono" {
  interface ContextVariableMap {
    /** Set once the operator is known to be signed in. */
    consoleTabs: () => Promise<(Link & { count?: number })[]>;
  }
}

/** Who the audit log says did it. */
export const CONSOLE_ACTOR = "console";

export const ROWS_PER_PAGE = 25;
/** A cookie holds 4 KB. */
const MAX_NOTE_LENGTH = 500;

const noteCookie = new SignedCookie({
  name: "console_note",
  schema: z.object({ text: z.string(), tone: z.enum(["neutral", "info", "success", "warning", "danger"]) }),
  lifetimeSeconds: 60,
});

export async function consolePage(
  c: PageContext,
  options: Pick<PageOptions, "title" | "status">,
  body: Child,
): Promise<Response> {
  const [links, note] = await Promise.all([c.get("consoleTabs")(), noteCookie.read(c)]);
  if (note) noteCookie.clear(c);
  const current = links.findLast(({ href }) => `${c.req.path}/`.startsWith(`${href}/`))?.href;
  const nav = (
    <PostButton action="/admin/sign-out" class="quiet small">
      Sign out
    </PostButton>
  );
  return renderPage(
    c,
    { ...options, nav, tabs: <Tabs label="Console" links={links} current={current} /> },
    <>
      {note && <Notice tone={note.tone}>{note.text}</Notice>}
      {body}
    </>,
  );
}

/** Ends an action: goes to `path`, which then shows `text`. Coming from that page, its search and position are kept. */
export async function finishAction(
  c: PageContext,
  path: string,
  text: string,
  tone: Tone = "success",
): Promise<Response> {
  await noteCookie.write(c, { text: text.slice(0, MAX_NOTE_LENGTH), tone });
  const referrer = URL.parse(c.req.header("Referer") ?? "");
  return c.redirect(referrer?.pathname === path ? path + referrer.search : path, 303);
}

const listParameters = z.object({ q: searchText, cursor: pageQuery.shape.cursor });

/** What `Search` and `Pager` put in the address, as the list functions take it. */
export function listQuery(c: PageContext): PageQuery & { search?: string } {
  const { q, cursor } = readQuery(c.req.raw, listParameters);
  return { search: q, cursor, limit: ROWS_PER_PAGE };
}
