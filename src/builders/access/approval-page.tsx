/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import * as z from "zod";
import { validated } from "../../platform/body.ts";
import { Card, Facts, Notice, PageHeading, Time } from "../../ui/kit/components.tsx";
import { readForm } from "../../ui/kit/guards.ts";
import type { Html, PageContext, Tone } from "../../ui/kit/html.ts";
import { renderPage } from "../../ui/kit/page.tsx";
import { pageRoutes } from "../../ui/kit/page-routes.ts";
import { APPROVAL_PATH, readApprovalToken } from "./approval-link.ts";
import { type Decided, decideRequest, decisionName } from "./decide.ts";
import { describeHistory, describeOutcome, STATUS_TITLES } from "./describe.ts";
import { type Delivery, findRequest, type RequestView } from "./requests.ts";

const decisionForm = z.object({ decision: decisionName });

const TONES: Record<Delivery["status"], Tone> = {
  sending: "info",
  retrying: "warning",
  sent: "success",
  printed: "info",
  failed: "danger",
};

function Buttons({ token }: { token: string }): Html {
  return (
    <form method="post" action={APPROVAL_PATH} class="stack tight">
      <input type="hidden" name="token" value={token} />
      <button type="submit" name="decision" value="approve" class="button primary large wide">
        Approve and email a key
      </button>
      <button type="submit" name="decision" value="deny" class="button large wide">
        Deny
      </button>
    </form>
  );
}

function Outcome({ request }: { request: RequestView }): Html {
  const { delivery } = request;
  const unsent = delivery?.status === "retrying" || delivery?.status === "failed";
  return (
    <>
      <Notice tone={delivery ? TONES[delivery.status] : "info"}>{describeOutcome(request)}</Notice>
      {unsent && (
        <p class="muted small">
          To try it again now, use the outbox in the <a href="/admin">console</a>, or run{" "}
          <code>edgewicket outbox retry</code>.
        </p>
      )}
    </>
  );
}

function approvalPage(
  c: PageContext,
  token: string,
  { request, result, warning }: Pick<Decided, "request"> & Partial<Decided>,
): Promise<Response> {
  const pending = request.status === "pending";
  const title = STATUS_TITLES[request.status];
  const history = (pending || request.suspended) && describeHistory(request);
  const cameLate = result === "repeated" || result === "refused";
  return renderPage(
    c,
    { title, width: "narrow", status: result === "refused" ? 409 : 200 },
    <Card>
      <PageHeading title={title} description={cameLate && "This request was already closed, so nothing has changed."} />
      {!pending && <Outcome request={request} />}
      {warning && (
        <Notice tone="warning" title="The key does not work yet">
          {warning}
        </Notice>
      )}
      {history && <Notice tone="warning">{history}</Notice>}
      <Facts
        facts={{
          Name: request.name && <span class="user-text">{request.name}</span>,
          Email: <span class="user-text">{request.email}</span>,
          "Asked (UTC)": <Time at={request.created_at} />,
          "Decided (UTC)": request.decided_at && <Time at={request.decided_at} />,
        }}
      />
      {request.building && (
        <div class="stack tight">
          <h2>What they are building</h2>
          <p class="user-text">{request.building}</p>
        </div>
      )}
      {pending && <Buttons token={token} />}
    </Card>,
  );
}

// Chat apps fetch a link to preview it, so GET only reads. The token is the whole authority: no cookie is involved.
export const approvalRoutes = pageRoutes({ label: "Open the console", href: "/admin" })
  .get(APPROVAL_PATH, async (c) => {
    const { runtime } = c.env;
    const token = c.req.query("token") ?? "";
    const request = await findRequest(runtime, await readApprovalToken(runtime.settings, token));
    return approvalPage(c, token, { request });
  })
  .post(APPROVAL_PATH, async (c) => {
    const { runtime } = c.env;
    const form = await readForm(c.req.raw);
    const token = form.token ?? "";
    const id = await readApprovalToken(runtime.settings, token);
    const { decision } = validated(form, decisionForm);
    const origin = runtime.publicUrl(c.req.raw);
    return approvalPage(c, token, await decideRequest(runtime, "link", { id, decision, origin }));
  });
