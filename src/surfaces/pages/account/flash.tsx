/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { UNPUBLISHED_WARNING } from "../../../builders/keys/key-view.ts";
import { Notice } from "../../../ui/kit/components.tsx";
import type { Html, PageContext, Tone } from "../../../ui/kit/html.ts";

// The address carries only a name, so no link can make the page say something else.
const NOTES = {
  ended: { tone: "info", text: "You are not signed in. A session ends after 12 hours, or when its key does." },
  revoked: { tone: "success", text: "The key is revoked." },
  revoking: { tone: "warning", text: `The key is revoked, but may work a little longer. ${UNPUBLISHED_WARNING}` },
  disconnected: { tone: "success", text: "The connection has ended." },
  "credential-set": { tone: "success", text: "The credential is saved. Your next call uses it." },
  "credential-removed": { tone: "success", text: "The credential is removed." },
  "source-connected": { tone: "success", text: "You are connected. Your next call uses this sign-in." },
} satisfies Record<string, { tone: Tone; text: string }>;

/** Ends an action by going to the account, which then shows the note. */
export function backToAccount(c: PageContext, note: keyof typeof NOTES): Response {
  return c.redirect(`/account?note=${note}`, 303);
}

export function Flash({ c }: { c: PageContext }): Html | null {
  const note = Object.entries(NOTES).find(([name]) => name === c.req.query("note"))?.[1];
  return note ? <Notice tone={note.tone}>{note.text}</Notice> : null;
}
