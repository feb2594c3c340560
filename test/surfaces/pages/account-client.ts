import { visitor } from "./console-client.ts";

export async function isSignedIn(browser) {
  return (await browser.get("/account")).text.includes("Sign out");
}

async function signIn(gateway, path, fields) {
  const browser = visitor(gateway);
  const { status, text } = await browser.post(path, fields);
  if (status !== 303) throw new Error(`Signing in answered ${status}: ${text}`);
  return browser;
}

export function withKey(gateway, key) {
  return signIn(gateway, "/account/sign-in", { key });
}

/** Asks for a link, and resolves to its token. */
export async function linkSentTo({ gateway, postmark }, email) {
  await visitor(gateway).post("/account/email", { email });
  return /\/account\/link\?token=(\w+)/.exec(postmark.emailsTo(email.toLowerCase()).at(-1).TextBody)[1];
}

export async function withLink(services, email) {
  return signIn(services.gateway, "/account/link", { token: await linkSentTo(services, email) });
}
