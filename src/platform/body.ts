import type { z } from "zod";
import { describeIssues, HttpError } from "./errors.ts";
import { isDeeperThan, parseJson } from "./json.ts";

export const MAX_BODY_BYTES = 1024 * 1024;
export const MAX_JSON_DEPTH = 32;

const decoder = new TextDecoder();

/** The body of a request or response, or undefined as soon as it is known to be longer than `maxBytes`. */
export async function readAtMost(message: Request | Response, maxBytes: number): Promise<Uint8Array | undefined> {
  const declared = Number(message.headers.get("Content-Length") ?? Number.NaN);
  if (declared > maxBytes) return undefined;
  // The runtime holds a request to its declared length, and reading it whole is quicker. A response may be compressed.
  if (declared >= 0 && message instanceof Request) return message.bytes();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of message.body ?? []) {
    size += chunk.byteLength;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return chunks.length === 1 ? chunks[0] : new Blob(chunks).bytes();
}

export async function readText(request: Request, maxBytes: number = MAX_BODY_BYTES): Promise<string> {
  const bytes = await readAtMost(request, maxBytes);
  if (bytes) return decoder.decode(bytes);
  const limit = maxBytes % MAX_BODY_BYTES === 0 ? `${maxBytes / MAX_BODY_BYTES} MiB` : `${maxBytes / 1024} KiB`;
  throw new HttpError(413, `The request body is over the limit of ${limit}.`);
}

/** An empty body counts as `{}`, so that a route whose fields are all optional needs none. */
export async function readJson<T>(request: Request, schema: z.ZodType<T>, parse = parseJson): Promise<T> {
  const text = await readText(request);
  const body = text.trim() === "" ? {} : parse(text);
  if (body === undefined) throw new HttpError(400, "The request body is not valid JSON.");
  if (isDeeperThan(body, MAX_JSON_DEPTH)) {
    throw new HttpError(400, `The request body is nested deeper than the limit of ${MAX_JSON_DEPTH} levels.`);
  }
  return validated(body, schema);
}

export function readQuery<T>(request: Request, schema: z.ZodType<T>): T {
  const given = [...new URL(request.url).searchParams].filter(([, value]) => value !== "");
  return validated(Object.fromEntries(given), schema);
}

export function validated<T>(value: unknown, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new HttpError(400, describeIssues(parsed.error));
  return parsed.data;
}
