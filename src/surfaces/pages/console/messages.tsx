/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import {
  discardMessage,
  listOutbox,
  type MessageView,
  outboxQuery,
  retryMessage,
  retryOutbox,
} from "../../../messaging/outbox-admin.ts";
import { readQuery } from "../../../platform/body.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { PageHeading, Time } from "../../../ui/kit/components.tsx";
import { countOf } from "../../../ui/kit/format.ts";
import { PostButton } from "../../../ui/kit/forms.tsx";
import type { Column } from "../../../ui/kit/table.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./shell.tsx";

const MESSAGES = "/admin/messages";
const STATUSES = { "": "Unsent", sent: "Sent", dropped: "Dropped", all: "All" };
const DISCARD_QUESTION = "Discard this message? What it holds is erased, and a key in it cannot be shown again.";

const statusQuery = z.object({ status: outboxQuery.shape.status.or(z.literal("all")).default("unsent") });

const isUnsent = ({ status }: MessageView): boolean => status === "pending" || status === "failed";

const COLUMNS: Column<MessageView>[] = [
  {
    label: "Message",
    kind: "prose",
    cell: ({ summary, channel, recipient, status, last_error }) => (
      <>
        <TwoLines
          first={<strong>{summary}</strong>}
          second={channel === "email" ? `Email to ${recipient}` : "Telegram"}
        />
        {status !== "sent" && last_error && <p class="toned danger small">{last_error}</p>}
      </>
    ),
  },
  { label: "Status", cell: ({ status }) => <Status status={status} /> },
  { label: "Attempts", kind: "number", cell: ({ attempts }) => attempts },
  { label: "Queued (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
  { label: "Next try", cell: ({ next_attempt_at }) => <Time at={next_attempt_at} otherwise="None" /> },
  {
    label: "Actions",
    kind: "actions",
    cell: (message) =>
      isUnsent(message) && (
        <>
          <PostButton action={`${MESSAGES}/${message.id}/retry`}>Retry</PostButton>
          <PostButton action={`${MESSAGES}/${message.id}/discard`} class="small danger" confirm={DISCARD_QUESTION}>
            Discard
          </PostButton>
        </>
      ),
  },
];

export const messagePages = new Hono<AppEnv>()
  .get("/", async (c) => {
    const { status } = readQuery(c.req.raw, statusQuery);
    const page = await listOutbox(c.env.runtime, { ...listQuery(c), status: status === "all" ? undefined : status });
    const retryAll = page.items.some(isUnsent) && (
      <PostButton action={`${MESSAGES}/retry`} class="primary">
        Retry all
      </PostButton>
    );
    return consolePage(
      c,
      { title: "Messages" },
      <>
        <PageHeading
          title="Messages"
          description="Emails and Telegram notices. A pending one is tried again by itself; a failed one waits for you."
          actions={retryAll}
        />
        <SearchableList
          url={c.req.url}
          label="Messages"
          searchLabel="Search by recipient or subject"
          menus={{ status: { label: "Status", options: STATUSES } }}
          page={page}
          columns={COLUMNS}
          empty={{ title: "Nothing is stuck", hint: "A message that could not be sent appears here, with the reason." }}
        />
      </>,
    );
  })
  .post("/retry", async (c) => {
    const { sent, unsent } = await retryOutbox(c.env.runtime, CONSOLE_ACTOR);
    const text = `${countOf(sent, "message")} sent, ${unsent || "none"} still unsent.`;
    return finishAction(c, MESSAGES, text, unsent > 0 ? "warning" : "success");
  })
  .post("/:id/retry", async (c) => {
    const { status, last_error } = await retryMessage(c.env.runtime, CONSOLE_ACTOR, c.req.param("id"));
    if (status === "sent") return finishAction(c, MESSAGES, "The message is sent.");
    return finishAction(c, MESSAGES, `The message is still unsent. ${last_error ?? ""}`, "warning");
  })
  .post("/:id/discard", async (c) => {
    await discardMessage(c.env.runtime, CONSOLE_ACTOR, c.req.param("id"));
    return finishAction(c, MESSAGES, "The message is discarded.");
  });
