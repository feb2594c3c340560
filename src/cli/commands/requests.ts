import { type Command, Option } from "commander";
import * as z from "zod";
import { clip } from "../../messaging/text.ts";
import { commaSeparated } from "../options.ts";
import { contextOf, table, withWarning } from "../output.ts";

const NAME_WIDTH = 30;
const BUILDING_WIDTH = 50;

const requestView = z.looseObject({
  id: z.string(),
  created_at: z.string(),
  email: z.string(),
  name: z.string(),
  building: z.string(),
  status: z.string(),
  delivery: z.looseObject({ status: z.string(), message_id: z.string() }).nullable(),
});
const decided = requestView.extend({ repeated: z.boolean(), outcome: z.string(), warning: z.string().optional() });

async function list(filter: { status?: string; search?: string }, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const requests = await admin.list("requests", "requests", requestView, filter);
  const rows = requests.map(({ id, created_at, email, name, building, status, delivery }) => ({
    id,
    time: created_at,
    status,
    mail: delivery?.status,
    email,
    name: clip(name, NAME_WIDTH),
    building: clip(building, BUILDING_WIDTH),
  }));
  print({ requests }, () => table(rows, "No requests."));
}

async function show(id: string, _options: unknown, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const request = await admin.json("GET", `requests/${encodeURIComponent(id)}`, requestView);
  const { name, email, created_at, status, building } = request;
  print(request, () => `${name} <${email}>\nAsked ${created_at}, now ${status}.\n\n${building}`.trim());
}

async function decide(command: Command, id: string, decision: string, body?: object): Promise<void> {
  const { admin, print } = contextOf(command);
  const path = `requests/${encodeURIComponent(id)}/${decision}`;
  const request = await admin.json("POST", path, decided, { body, repeatable: true });
  const { email, status, repeated, outcome, delivery } = request;
  const next =
    delivery?.status === "failed" ? `\nOnce that is put right: edgewicket outbox retry ${delivery.message_id}` : "";
  const text = `The request from ${email} ${repeated ? "was already" : "is"} ${status}. ${outcome}${next}`;
  print(request, () => withWarning(request, text));
}

async function denyMany(command: Command, ids: string[]): Promise<void> {
  const { admin, print } = contextOf(command);
  const result = await admin.json("POST", "requests/deny", z.object({ denied: z.int() }), { body: { ids } });
  const rest = result.denied < ids.length ? " The others were not pending." : "";
  print(result, () => `Denied ${result.denied} of ${ids.length} requests.${rest}`);
}

export function addRequestCommands(program: Command): void {
  const requests = program.command("requests").description("list, approve or deny requests for access");

  requests
    .command("list", { isDefault: true })
    .description("list requests, newest first")
    .addOption(new Option("--status <status>", "only these").choices(["pending", "approved", "denied", "expired"]))
    .option("--search <text>", "only those with this in the address, name or description")
    .action(list);

  requests.command("show <id>").description("show one request in full").action(show);

  requests
    .command("approve <id>")
    .description("issue a key and email it")
    .option("--scopes <scopes>", "comma-separated; by default, all", commaSeparated)
    .action((id: string, terms: { scopes?: string[] }, command: Command) => decide(command, id, "approve", terms));

  requests
    .command("deny <id> [more...]")
    .description("close one request or several; no email is sent")
    .action((id: string, more: string[], _options: unknown, command: Command) =>
      more.length === 0 ? decide(command, id, "deny") : denyMany(command, [...new Set([id, ...more])]),
    );
}
