// Tally's webhook. A form's author words its questions, so answers are found by type and by label.
import * as z from "zod";
import { MAX_JSON_DEPTH } from "../../platform/body.ts";
import { sameSecret } from "../../platform/digest.ts";
import { emailAddress } from "../../platform/email-address.ts";
import { isDeeperThan, parseJson } from "../../platform/json.ts";

const encoder = new TextEncoder();

const text = z.string().catch("");
const field = z.object({
  key: text,
  label: text,
  type: text,
  value: z.unknown().optional(),
  options: z.array(z.object({ id: z.string(), text: z.string() })).catch([]),
});
const id = z.string().min(1).max(200).optional().catch(undefined);
const webhook = z.object({
  eventId: id,
  data: z.object({ submissionId: id, responseId: id, fields: z.array(field.optional().catch(undefined)) }),
});

const EMAIL = /\be ?mail|\bcourriel\b/;
const FIRST_NAME = /\b(first|given|fore) ?name\b/;
const LAST_NAME = /\b(last|family|sur) ?name\b/;
const ANY_NAME = /\b(full)?name\b/;
const NAME_OF_A_THING = /\b(company|business|organi[sz]ation|team|project|product|app|agent|tool|user|domain|form)\b/;
/** Best first. */
const BUILDING = [/\bwhat\b.{0,60}\bbuild/, /\bbuild(ing)?\b/, /\b(use ?case|project|describe|tell us|working on)\b/];

interface Answer {
  /** In lower case, with spaces for punctuation. The key stands in for a missing label. */
  question: string;
  key: string;
  type: string;
  text: string;
}

interface TallySubmission {
  email: string;
  name: string;
  building: string;
  submissionId?: string;
}

/** Undefined if the body is not Tally's. What was not answered is empty. */
export function readTally(body: unknown): TallySubmission | undefined {
  const parsed = webhook.safeParse(body).data;
  if (!parsed) return undefined;
  const { submissionId, responseId, fields } = parsed.data;
  const answers = fields.flatMap((given) => (given ? toAnswer(given) : [])).filter((answer) => answer.text !== "");
  const typed = answers.filter(({ type }) => type === "INPUT_EMAIL");
  const labelled = answers.filter(({ question, key }) => EMAIL.test(question) || EMAIL.test(key));
  const emails = [...typed, ...labelled];
  const email = emails.find((answer) => emailAddress.safeParse(answer.text).success) ?? emails[0];
  const others = answers.filter((answer) => answer !== email);
  const building = BUILDING.flatMap((pattern) => others.filter(({ question }) => pattern.test(question)));
  return {
    email: email?.text ?? "",
    name: nameIn(others),
    building: (building.find(({ question }) => !ANY_NAME.test(question)) ?? building[0])?.text ?? "",
    submissionId: submissionId ?? responseId ?? parsed.eventId,
  };
}

function nameIn(answers: readonly Answer[]): string {
  const personal = answers.filter(({ question }) => !NAME_OF_A_THING.test(question));
  const parts = [FIRST_NAME, LAST_NAME].flatMap((part) => personal.find(({ question }) => part.test(question)) ?? []);
  if (parts.length > 0) return [...new Set(parts)].map((part) => part.text).join(" ");
  return [...personal, ...answers].find(({ question }) => ANY_NAME.test(question))?.text ?? "";
}

function toAnswer({ key, label, type, value, options }: z.output<typeof field>): Answer {
  // A choice comes as the ids of its options.
  const chosen = [value].flat().filter((part) => typeof part === "string" || typeof part === "number");
  const texts = new Map(options.map((option) => [option.id, option.text]));
  const answer = chosen.map((part) => texts.get(String(part)) ?? part).join(", ");
  return { question: words(label) || words(key), key: words(key), type, text: answer.trim() };
}

function words(label: string): string {
  return label
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

/** Tally's own example checks the body as JSON.stringify writes it again, so that form is accepted too. */
export async function isSignedByTally(secret: string, body: string, signature: string): Promise<boolean> {
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const key = await crypto.subtle.importKey("raw", encoder.encode(secret), algorithm, false, ["sign"]);
  const signs = async (payload: string): Promise<boolean> =>
    sameSecret(signature, new Uint8Array(await crypto.subtle.sign("HMAC", key, encoder.encode(payload))).toBase64());
  if (await signs(body)) return true;
  const json = parseJson(body);
  return json !== undefined && !isDeeperThan(json, MAX_JSON_DEPTH) && signs(JSON.stringify(json));
}
