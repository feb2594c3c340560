/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { Hono } from "hono";
import * as z from "zod";
import { decideRequest, decisionName } from "../../../builders/access/decide.ts";
import { denyRequests, requestIds } from "../../../builders/access/deny-many.ts";
import { describeHistory, describeOutcome, STATUS_TITLES } from "../../../builders/access/describe.ts";
import { listRequests, pendingSenders, type RequestView, requestsQuery } from "../../../builders/access/requests.ts";
import { readQuery, validated } from "../../../platform/body.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { LongText, Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { PageHeading, Time } from "../../../ui/kit/components.tsx";
import { countOf } from "../../../ui/kit/format.ts";
import { PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html } from "../../../ui/kit/html.ts";
import type { Column } from "../../../ui/kit/table.tsx";
import { BuilderLink } from "./builder-link.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./shell.tsx";

const REQUESTS = "/admin/requests";
const STATUSES = { "": "Pending", approved: "Approved", denied: "Denied", expired: "Expired", all: "All" };

const statusQuery = z.object({ status: requestsQuery.shape.status.or(z.literal("all")).default("pending") });
const decisionForm = z.object({ decision: decisionName });
const denialForm = z.object({
  ids: z
    .string()
    .transform((ids) => ids.split(" "))
    .pipe(requestIds),
});

/** Every pending request that the search finds, on any page. */
type Pending = Pick<RequestView, "id" | "sender">[];

function isUndelivered({ delivery }: RequestView): boolean {
  return delivery?.status === "retrying" || delivery?.status === "failed";
}

function Decision({ request }: { request: RequestView }): Html {
  const { id, email, status } = request;
  if (status !== "pending") {
    return (
      <>
        {isUndelivered(request) && <a href={`/admin/messages?q=${id}`}>Email unsent</a>}
        <Status status={status} />
      </>
    );
  }
  return (
    <>
      <PostButton action={`${REQUESTS}/${id}`} fields={{ decision: "approve" }} class="small primary">
        Approve
      </PostButton>
      <PostButton
        action={`${REQUESTS}/${id}`}
        fields={{ decision: "deny" }}
        confirm={`Deny the request from ${email}?`}
      >
        Deny
      </PostButton>
    </>
  );
}

function DenyAll({ pending, search }: { pending: Pending; search?: string }): Html {
  const which = `${pending.length} ${search ? "matching" : "pending"}`;
  return (
    <PostButton
      action={`${REQUESTS}/deny`}
      fields={{ ids: pending.map(({ id }) => id).join(" ") }}
      class="danger"
      confirm={`Deny all ${which} requests, on every page? Nobody is emailed, and each can ask again.`}
    >
      {`Deny all ${which}`}
    </PostButton>
  );
}

function Purpose({ request, pending }: { request: RequestView; pending: Pending }): Html {
  const alike = pending.filter(({ sender }) => sender !== null && sender === request.sender).length;
  const history = request.status === "pending" && describeHistory(request);
  return (
    <>
      {request.building ? <LongText text={request.building} /> : <span class="muted">Not given</span>}
      {history && <p class="toned warning small">{history}</p>}
      {alike > 1 && (
        <p class="small">
          <a href={`${REQUESTS}?q=${request.sender}`}>{`One of ${alike} from the same network address`}</a>
        </p>
      )}
    </>
  );
}

const columnsWith = (pending: Pending): Column<RequestView>[] => [
  {
    label: "From",
    cell: ({ name, email, status }) => (
      <TwoLines
        first={<strong>{name}</strong>}
        second={status === "approved" ? <BuilderLink email={email} /> : email}
      />
    ),
  },
  { label: "Building", kind: "prose", cell: (request) => <Purpose request={request} pending={pending} /> },
  { label: "Asked (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
  { label: "Decision", kind: "actions", cell: (request) => <Decision request={request} /> },
];

export const requestPages = new Hono<AppEnv>()
  .get("/", async (c) => {
    const { status } = readQuery(c.req.raw, statusQuery);
    const query = listQuery(c);
    const [page, pending] = await Promise.all([
      listRequests(c.env.runtime, { ...query, status: status === "all" ? undefined : status }),
      status === "pending" ? pendingSenders(c.env.runtime, query.search) : [],
    ]);
    return consolePage(
      c,
      { title: "Requests" },
      <>
        <PageHeading
          title="Requests"
          description="Approving one issues a key and emails it. Denying one sends nothing."
          actions={pending.length > 1 && <DenyAll pending={pending} search={query.search} />}
        />
        <SearchableList
          url={c.req.url}
          label="Requests"
          searchLabel="Search by name, email or purpose"
          menus={{ status: { label: "Status", options: STATUSES } }}
          page={page}
          columns={columnsWith(pending)}
          empty={{ title: "Nobody is waiting", hint: "Requests from the landing page's form appear here." }}
        />
      </>,
    );
  })
  .post("/deny", async (c) => {
    const { ids } = validated(await readForm(c.req.raw), denialForm);
    const denied = await denyRequests(c.env.runtime, CONSOLE_ACTOR, ids);
    const closed = denied < ids.length ? ` ${countOf(ids.length - denied, "other")} had been closed already.` : "";
    // Not back to the search, which now finds nothing.
    return finishAction(c, `${REQUESTS}?status=`, `Denied ${countOf(denied, "request")}.${closed}`);
  })
  .post("/:id", async (c) => {
    const { runtime } = c.env;
    const { decision } = validated(await readForm(c.req.raw), decisionForm);
    const asked = { id: c.req.param("id"), decision, origin: runtime.publicUrl(c.req.raw) };
    const { request, result, warning } = await decideRequest(runtime, CONSOLE_ACTOR, asked);
    const cameLate = result !== "decided" && "That request was already closed, so nothing has changed.";
    const text = [cameLate, `${STATUS_TITLES[request.status]}: ${request.email}.`, describeOutcome(request), warning];
    const needsCare = cameLate || warning || isUndelivered(request);
    return finishAction(c, REQUESTS, text.filter(Boolean).join(" "), needsCare ? "warning" : "success");
  });
