import { Hono } from "hono";
import { cors } from "hono/cors";
import { readText } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { errorPage } from "../../ui/kit/error-page.tsx";
import { callerNetwork, limitByIp } from "../../ui/kit/guards.ts";
import type { PageContext } from "../../ui/kit/html.ts";
import { receiveRequest } from "./receive.ts";
import { readSubmission } from "./submission.ts";
import { isSignedByTally } from "./tally-form.ts";

const PATH = "/admin/request";
const MAX_REQUEST_BYTES = 64 * 1024;

/** Tally sends every form's webhooks from a few addresses, so a signed request is not limited by its address. */
async function admittedBody(c: PageContext): Promise<string> {
  const secret = c.env.runtime.settings.TALLY_SIGNING_SECRET;
  const signature = c.req.header("Tally-Signature");
  const body = secret && signature ? await readText(c.req.raw, MAX_REQUEST_BYTES) : "";
  if (secret && signature && (await isSignedByTally(secret, body, signature))) return body;
  await limitByIp(c, "request");
  if (secret) throw new HttpError(401, "Only signed requests are taken, and Tally-Signature is missing or wrong.");
  return readText(c.req.raw, MAX_REQUEST_BYTES);
}

async function receive(c: PageContext): Promise<void> {
  const { runtime } = c.env;
  const submission = await readSubmission(await admittedBody(c), c.req.header("Content-Type") ?? "");
  // A signed request comes from Tally's address, not its sender's.
  const network = runtime.settings.TALLY_SIGNING_SECRET ? undefined : callerNetwork(c);
  await receiveRequest(runtime, runtime.publicUrl(c.req.raw), submission, network);
}

function isFromBrowserForm({ req }: PageContext): boolean {
  return /form/i.test(req.header("Content-Type") ?? "") && (req.header("Accept") ?? "").includes("text/html");
}

export const requestRoute = new Hono<AppEnv>()
  // Open to any origin, so that the form can be on the operator's own site. It reads no cookie and tells nothing.
  .use(PATH, cors({ allowMethods: ["POST"] }))
  .post(PATH, async (c) => {
    if (!isFromBrowserForm(c)) {
      await receive(c);
      return c.json({ status: "received" });
    }
    return receive(c).then(
      () => c.redirect("/?requested=1#access", 303),
      (error: unknown) => errorPage(c, error, { label: "Back to the form", href: "/#access" }),
    );
  });
