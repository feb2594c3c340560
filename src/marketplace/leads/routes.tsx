/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { PageContext } from "../../library.ts";
import { Card, messagePage, PageHeading, PostButton, renderPage } from "../../library-lazy.ts";
import { addressOfToken, resumeLeads, stopLeads } from "./stops.ts";

/**
 * RFC 8058. Opening the link changes nothing, as mail scanners open links. The post comes from the page or straight from
 * a mail provider, so the token alone decides, and the answer is not a redirect.
 */
export async function stopPage(c: PageContext): Promise<Response> {
  const token = c.req.query("token") ?? "";
  const email = await addressOfToken(c.env.runtime.db, token);
  return renderPage(
    c,
    { title: "Stop lead emails", width: "narrow" },
    <Card>
      <PageHeading title="Stop lead emails" />
      <p class="muted user-text">{email} will no longer be told when a buyer is matched with your business.</p>
      <PostButton action={`${c.req.path}?token=${token}`} class="primary">
        Stop these emails
      </PostButton>
    </Card>,
  );
}

export async function postStop(c: PageContext): Promise<Response> {
  const { db } = c.env.runtime;
  const email = await addressOfToken(db, c.req.query("token") ?? "");
  await stopLeads(db, email);
  return messagePage(c, { title: "Stopped", message: `No more lead emails go to ${email}.` });
}

export async function deleteStop(c: PageContext, email: string): Promise<Response> {
  await resumeLeads(c.env.runtime.db, "admin", email);
  return c.json({ status: "resumed" });
}
