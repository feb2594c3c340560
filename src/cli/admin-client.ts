import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { parseJson } from "../platform/json.ts";
import { isLoopback } from "../platform/loopback.ts";
import { RESOURCE_LIMIT_CODE, readErrorPage } from "./cloudflare-errors.ts";
import { readDevVars } from "./dev-vars.ts";
import { CommandError, cannotReach, UsageError } from "./errors.ts";
import { savedSecretFor } from "./secrets-file.ts";

const REQUEST_TIMEOUT_MS = 120_000;
const RETRY_DELAYS_MS = [500, 1500, 4000];

interface RefusalCause {
  /** The code on Cloudflare's error page, when that answered in the gateway's place. */
  cloudflareCode?: number;
  /** The free plan's daily quota that is used up, as in "D1 rows written". */
  quota?: string;
}

/** The gateway, or Cloudflare in front of it, answered, and the answer was a refusal. */
export class GatewayRefusal extends CommandError {
  readonly status: number;
  readonly cloudflareCode?: number;
  readonly quota?: string;

  constructor(status: number, message: string, { cloudflareCode, quota }: RefusalCause = {}) {
    super(message);
    this.status = status;
    this.cloudflareCode = cloudflareCode;
    this.quota = quota;
  }

  /** Whether the same request may succeed in a few seconds. */
  get isTransient(): boolean {
    return this.status >= 500 && this.quota === undefined && this.cloudflareCode !== RESOURCE_LIMIT_CODE;
  }
}

interface Attempt {
  /** Whether doing it twice is harmless, so that a passing fault may be retried. GET always is. */
  repeatable?: boolean;
}

interface RawRequest extends Attempt {
  headers?: Record<string, string>;
  body?: string | Uint8Array<ArrayBuffer>;
  timeoutMs?: number;
}

/** Talks to one gateway's admin API. Paths are relative to `/admin/api/`. */
export class AdminClient {
  readonly url: URL;
  readonly #secret: string;

  constructor(url: URL, secret: string) {
    this.url = url;
    this.#secret = secret;
  }

  json<T>(method: string, path: string, reply: z.ZodType<T>, options: Attempt & { body?: unknown } = {}): Promise<T> {
    return this.raw(method, path, reply, {
      repeatable: options.repeatable,
      headers: { "Content-Type": "application/json" },
      body: options.body === undefined ? undefined : JSON.stringify(options.body),
    });
  }

  /** Sends any body, and reads a JSON reply. */
  async raw<T>(method: string, path: string, reply: z.ZodType<T>, request: RawRequest): Promise<T> {
    const response = await this.send(method, path, request);
    const parsed = reply.safeParse(await response.json().catch(() => undefined));
    if (!parsed.success) {
      throw new CommandError(`${this.url.origin} did not answer as an Edgewicket gateway does. Check --url.`);
    }
    return parsed.data;
  }

  /** Every item of a paged list, where `field` holds each page's items. */
  async list<T>(
    path: string,
    field: string,
    item: z.ZodType<T>,
    query: Record<string, string | undefined> = {},
  ): Promise<T[]> {
    const page = z.looseObject({ next_cursor: z.string().optional() });
    const items: T[] = [];
    let cursor: string | undefined;
    do {
      const reply = await this.json("GET", `${path}?${queryString({ limit: 1000, ...query, cursor })}`, page);
      items.push(...z.array(item).parse(reply[field]));
      cursor = reply.next_cursor;
    } while (cursor);
    return items;
  }

  /** Resolves only to a successful response. */
  async send(method: string, path: string, request: RawRequest = {}): Promise<Response> {
    const delays = method === "GET" || request.repeatable ? RETRY_DELAYS_MS : [];
    for (const delay of delays) {
      try {
        return await this.#sendOnce(method, path, request);
      } catch (error) {
        if (error instanceof GatewayRefusal && !error.isTransient) throw error;
        await sleep(delay);
      }
    }
    return this.#sendOnce(method, path, request);
  }

  async #sendOnce(method: string, path: string, request: RawRequest): Promise<Response> {
    const response = await fetch(new URL(`/admin/api/${path}`, this.url), {
      method,
      headers: { ...request.headers, Authorization: `Bearer ${this.#secret}` },
      body: request.body,
      redirect: "manual",
      signal: AbortSignal.timeout(request.timeoutMs ?? REQUEST_TIMEOUT_MS),
    }).catch((error: Error) => {
      throw new CommandError(`${cannotReach(this.url.origin, error)} Is the gateway running? Check --url.`);
    });
    if (!response.ok) throw await readRefusal(response);
    return response;
  }
}

export function queryString(query: Record<string, string | number | undefined>): string {
  const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return new URLSearchParams(given).toString();
}

const refusalBody = z.object({ error: z.string(), quota: z.string().optional() });

async function readRefusal(response: Response): Promise<GatewayRefusal> {
  const { status, statusText, headers } = response;
  const text = await response.text().catch(() => "");
  const own = refusalBody.safeParse(parseJson(text)).data;
  const page = own ? undefined : readErrorPage(headers, text);
  if (page) return new GatewayRefusal(status, page.message, page);
  if (status === 401) {
    return new GatewayRefusal(
      401,
      "The gateway refused the admin secret. Set EDGEWICKET_ADMIN_SECRET to its ADMIN_SECRET.",
    );
  }
  return new GatewayRefusal(status, own?.error ?? `The gateway answered ${status} ${statusText}.`, own);
}

export function gatewayUrl(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new UsageError(`--url must start with https:// or http://, and "${address}" does not.`);
}

export function connect(address: string): AdminClient {
  const url = gatewayUrl(address);
  const local = isLoopback(url);
  const secret = process.env.EDGEWICKET_ADMIN_SECRET || (local ? readDevVars().ADMIN_SECRET : savedSecretFor(url));
  if (!secret) {
    const alternative = local ? ", or run this in the folder whose .dev.vars holds it" : "";
    throw new CommandError(`Set EDGEWICKET_ADMIN_SECRET to the gateway's ADMIN_SECRET${alternative}.`);
  }
  if (!local && url.protocol === "http:") {
    throw new UsageError(
      "--url must use https:// unless it is this machine, or the admin secret would travel unencrypted.",
    );
  }
  return new AdminClient(url, secret);
}
