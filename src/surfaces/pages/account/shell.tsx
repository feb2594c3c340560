/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child } from "hono/jsx";
import { PostButton } from "../../../ui/kit/forms.tsx";
import type { PageContext } from "../../../ui/kit/html.ts";
import { type PageOptions, renderPage } from "../../../ui/kit/page.tsx";
import { backToAccount } from "./flash.tsx";
import { currentSession, type Session } from "./session.ts";

type AccountHandler = (c: PageContext, session: Session) => Promise<Response>;

/** Sends anyone who is not signed in to the sign-in page. */
export function signedIn(handler: AccountHandler): (c: PageContext) => Promise<Response> {
  return async (c) => {
    const session = await currentSession(c);
    return session ? handler(c, session) : backToAccount(c, "ended");
  };
}

export function accountPage(
  c: PageContext,
  options: Pick<PageOptions, "title" | "width" | "status" | "formTargets">,
  body: Child,
): Promise<Response> {
  const nav = (
    <>
      <a href="/playground">Playground</a>
      <PostButton action="/account/sign-out" class="quiet small">
        Sign out
      </PostButton>
    </>
  );
  return renderPage(c, { ...options, nav }, body);
}
