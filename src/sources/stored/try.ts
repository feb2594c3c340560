// The operator's own call of a tool, offered or not. No key is behind it, so nothing is charged, counted or cached.
import type { KeyRecord } from "../../builders/keys/key-record.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { contextOf } from "../../tools/context.ts";
import { Conversation } from "../../tools/conversation.ts";
import { DEFAULT_TIMEOUT_MS } from "../../tools/limits.ts";
import { capResult, type ToolResult } from "../../tools/result.ts";
import { isWrite, type Tool } from "../../tools/tool.ts";
import { operatorsCredential, operatorsRemedy } from "../credentials/need.ts";
import { needOf, openAccess } from "./access.ts";
import type { Source } from "./source.ts";
import { recordRows, type Snapshot } from "./store.ts";
import { toolMaker } from "./tools.ts";

const OPERATOR = {
  id: "operator",
  builder_id: "operator",
  email: "operator",
  name: "Operator",
  scopes: ["*"],
} as KeyRecord;

export async function toolToTry(runtime: Runtime, source: Source, snapshot: Snapshot, name: string): Promise<Tool> {
  const [row] = await recordRows(runtime.db, snapshot.id, [name]);
  if (!row) throw new HttpError(404, "The source has no such tool.");
  const free = { ...source, settings: { ...source.settings, price_cents: 0, prices: {} } };
  return (await toolMaker(free, snapshot.facts, await openAccess(runtime, source)))(row);
}

export async function tryTool(
  runtime: Runtime,
  request: Request,
  source: Source,
  tool: Tool,
  given: unknown,
): Promise<ToolResult> {
  const args = await tool.parse(given);
  const need = needOf(source.settings);
  const credential = need && (await operatorsCredential(runtime, source.name, need));
  if (need && !credential) throw new HttpError(409, `It needs a credential. ${operatorsRemedy(source.name, need)}`);
  const authed = { runtime, request, caller: OPERATOR, requestId: crypto.randomUUID(), startedAt: Date.now() };
  const signal = AbortSignal.timeout(DEFAULT_TIMEOUT_MS);
  const context = Object.assign(contextOf(authed, { signal }), new Conversation(undefined).questions, {
    credential,
    headers: {},
    progress: ignore,
    log: ignore,
    charge: () => Promise.reject(new Error("A source's tool never charges by itself.")),
    beginWrite: ignore,
    outboundKey: () => undefined,
    cacheUntil: ignore,
  });
  try {
    return capResult(await tool.run(args, context), isWrite(tool));
  } catch (error) {
    throw signal.aborted ? new HttpError(504, `${tool.name} did not answer in time.`) : error;
  }
}

async function ignore(): Promise<void> {}
