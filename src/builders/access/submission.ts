// Reads who is asking from whichever form the request came in.
import * as z from "zod";
import { clip, oneLine, plainLines } from "../../messaging/text.ts";
import { MAX_JSON_DEPTH } from "../../platform/body.ts";
import { emailAddress } from "../../platform/email-address.ts";
import { HttpError } from "../../platform/errors.ts";
import { isDeeperThan, isJsonObject, parseJson } from "../../platform/json.ts";
import { KEY_PREFIX, visiblePrefix } from "../keys/key-format.ts";
import { readTally } from "./tally-form.ts";

/** As long as a builder's name may be. */
const MAX_NAME_LENGTH = 200;
const MAX_BUILDING_LENGTH = 2000;
const PASTED_KEY = new RegExp(`${KEY_PREFIX}[\\w-]{8,}`, "g");

export interface Submission {
  email: string;
  name: string;
  building: string;
  source: "tally" | "json" | "form";
  /** The same each time that Tally delivers it. */
  submissionId?: string;
}

/** A name of the wrong type is no reason to lose a request. */
const text = z.union([z.string(), z.number().transform(String)]).catch("");
const plainFields = z.object({ email: text, name: text, building: text });

export async function readSubmission(body: string, contentType: string): Promise<Submission> {
  const { email, name, building, ...origin } = await readFields(body, contentType);
  if (email.trim() === "") throw new HttpError(400, "email required");
  const address = emailAddress.safeParse(email).data;
  if (!address) throw new HttpError(400, "email must be one address, such as name@example.com");
  return {
    ...origin,
    email: address,
    name: clip(withoutKeys(oneLine(name)), MAX_NAME_LENGTH),
    building: clip(withoutKeys(plainLines(building)), MAX_BUILDING_LENGTH),
  };
}

async function readFields(body: string, contentType: string): Promise<Submission> {
  // `curl -d '{…}'` calls its JSON a form.
  if (!/^\s*[{[]/.test(body) && !(contentType.includes("json") && body.trim())) {
    return { ...plainFields.parse(await formFields(body, contentType)), source: "form" };
  }
  const json = parseJson(body);
  if (json === undefined) throw new HttpError(400, "The request body is not valid JSON.");
  if (isDeeperThan(json, MAX_JSON_DEPTH)) {
    throw new HttpError(400, `The request body is nested deeper than the limit of ${MAX_JSON_DEPTH} levels.`);
  }
  const submission = readTally(json);
  if (submission) return { ...submission, source: "tally" };
  return { ...plainFields.parse(isJsonObject(json) ? json : {}), source: "json" };
}

async function formFields(body: string, contentType: string): Promise<Record<string, unknown>> {
  if (!/^multipart\/form-data/i.test(contentType)) return Object.fromEntries(new URLSearchParams(body));
  try {
    return Object.fromEntries(await new Response(body, { headers: { "Content-Type": contentType } }).formData());
  } catch {
    throw new HttpError(400, "The request body is not a valid form.");
  }
}

/** People paste a key when they write that it has stopped working, and a request is stored in the clear. */
function withoutKeys(words: string): string {
  return words.replace(PASTED_KEY, (key) => `${visiblePrefix(key)}…`);
}
