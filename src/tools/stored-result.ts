// What a repeat of a paid call is answered with.

import * as z from "zod";
import type { EarlierCall, IdempotentRequest } from "../builders/billing/idempotency.ts";
import { parseExactJson } from "../platform/json.ts";
import type { Settings } from "../platform/settings.ts";
import { seal, unseal } from "../platform/signing.ts";
import { ToolError } from "./errors.ts";
import { ToolResult } from "./result.ts";

const PURPOSE = "stored-result";
/** Room for any text result. Sealed, it still fits a D1 row and a page of a backup. */
const MAX_STORED_KIB = 512;

const storedResult = z.object({
  content: z.custom<ToolResult["content"]>(Array.isArray),
  json: z.string().optional(),
  meta: z.record(z.string(), z.unknown()).optional(),
});

/** Undefined for a result that is too large to store. */
export async function sealResult(settings: Settings, { content, json, meta }: ToolResult): Promise<string | undefined> {
  const text = JSON.stringify({ content, json, meta });
  return new Blob([text]).size > MAX_STORED_KIB * 1024 ? undefined : seal(settings, PURPOSE, text);
}

/** The earlier call's result. Throws a 409 that says why if there is none to give. */
export async function replay(
  settings: Settings,
  earlier: EarlierCall,
  { scopes }: IdempotentRequest,
): Promise<ToolResult> {
  const refusal = (what: string): ToolError =>
    new ToolError(`The call with this idempotency key ${what} It was not run again.`, 409);
  if (earlier.state === "running") throw refusal("is still running. Repeat it shortly to get its result.");
  if (earlier.state === "in_doubt") {
    throw refusal(
      earlier.is_confirmed
        ? `took effect, as the operator has confirmed, and was charged as ${earlier.charge_id}. Its result is not known.`
        : `may have taken effect, and is in doubt as ${earlier.charge_id} until the operator settles it.`,
    );
  }
  if (earlier.scopes !== scopes)
    throw refusal("succeeded for a key with other scopes, which alone can get its result.");
  if (earlier.result === null) throw refusal(`succeeded, but a result over ${MAX_STORED_KIB} KiB is not stored.`);
  const text = await unseal(settings, PURPOSE, earlier.result);
  if (text === undefined) throw refusal("succeeded, but its result was stored under an earlier ADMIN_SECRET.");
  const { content, json, meta } = storedResult.parse(parseExactJson(text));
  return new ToolResult(content, json, meta);
}
