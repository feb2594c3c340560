// Asks Cloudflare what an account holds, by the requests that wrangler makes and with its login. Every change is
// left to wrangler.

import * as z from "zod";
import { parseJson } from "../../platform/json.ts";
import { readDevVars } from "../dev-vars.ts";
import { CommandError, cannotReach } from "../errors.ts";
import { runWrangler } from "../wrangler.ts";
import { remedyFor } from "./remedies.ts";

const TIMEOUT_MS = 60_000;
const PAGE_SIZE = 50;
/** Of a Worker, or of the account's workers.dev subdomain. */
const NOT_FOUND_CODE = 10_007;

const credentials = z.union([z.object({ token: z.string() }), z.object({ key: z.string(), email: z.string() })]);
const envelope = z.object({
  success: z.boolean(),
  result: z.unknown(),
  errors: z.array(z.object({ code: z.number().optional(), message: z.string() })).nullish(),
  result_info: z.object({ per_page: z.number().optional(), total_count: z.number().optional() }).nullish(),
});
type Envelope = z.output<typeof envelope>;

export class CloudflareRefusal extends CommandError {
  readonly status: number;
  readonly code?: number;

  constructor(status: number, message: string, code?: number) {
    super(message);
    this.code = code;
    this.status = status;
  }
}

/** wrangler takes its own settings from .env too. */
function wranglerSetting(name: string): string | undefined {
  return process.env[name] || readDevVars(".env")[name] || undefined;
}

export class Cloudflare {
  readonly #base: string;
  readonly #headers: Record<string, string>;

  constructor(base: string, headers: Record<string, string>) {
    this.#base = base;
    this.#headers = headers;
  }

  /** The same API, with paths that are relative to `path`. */
  under(path: string): Cloudflare {
    return new Cloudflare(this.#base + path, this.#headers);
  }

  async ask<T>(path: string, result: z.ZodType<T>, init: { body?: unknown; headers?: object } = {}): Promise<T> {
    return read(path, (await this.#request(path, init)).result, result);
  }

  /** Undefined for what does not exist. */
  find<T>(path: string, result: z.ZodType<T>, headers?: object): Promise<T | undefined> {
    return this.ask(path, result, { headers }).catch((error: unknown) => {
      if (error instanceof CloudflareRefusal && (error.status === 404 || error.code === NOT_FOUND_CODE))
        return undefined;
      throw error;
    });
  }

  async list<T>(path: string, item: z.ZodType<T>, query: Record<string, string> = {}): Promise<T[]> {
    const items: T[] = [];
    for (let page = 1; ; page++) {
      const search = new URLSearchParams({ ...query, page: String(page), per_page: String(PAGE_SIZE) });
      const { result, result_info: info } = await this.#request(`${path}?${search}`, {});
      const found = read(path, result, z.array(item));
      items.push(...found);
      if (found.length === 0 || (info?.total_count ? items.length >= info.total_count : found.length < PAGE_SIZE)) {
        return items;
      }
    }
  }

  async #request(path: string, { body, headers }: { body?: unknown; headers?: object }): Promise<Envelope> {
    const response = await fetch(this.#base + path, {
      method: body === undefined ? "GET" : "POST",
      headers: { ...this.#headers, ...headers, "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: Error) => {
      throw new CommandError(cannotReach(new URL(this.#base).host, error));
    });
    const answer = envelope.safeParse(await response.json().catch(() => undefined)).data;
    if (answer?.success) return answer;
    const reasons = answer?.errors?.map(({ code, message }) => `${message} [code ${code}]`).join("; ");
    const logInAgain = [401, 403].includes(response.status)
      ? " Run `npx wrangler login`, or let the API token edit Workers, KV, D1 and R2."
      : "";
    const remedy = remedyFor(reasons ?? "") || logInAgain;
    const subject = path.split("?")[0];
    throw new CloudflareRefusal(
      response.status,
      `Cloudflare refused ${subject}: ${reasons || response.status}.${remedy}`,
      answer?.errors?.[0]?.code,
    );
  }
}

function read<T>(path: string, result: unknown, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(result);
  if (parsed.success) return parsed.data;
  throw new CommandError(`Cloudflare's answer to ${path} has a form that this version does not know.`);
}

export interface Account {
  id: string;
  /** Paths are relative to the account's. */
  api: Cloudflare;
  /** The address of whoever is logged in. An API token may not reveal it. */
  email?: string;
}

async function readCredentials(): Promise<z.output<typeof credentials>> {
  // Saves starting wrangler, which would prefer only a global key to this.
  const token = process.env.CLOUDFLARE_API_TOKEN;
  if (token && !wranglerSetting("CLOUDFLARE_API_KEY") && !wranglerSetting("CF_API_KEY")) return { token };
  const printed = await runWrangler(["auth", "token", "--json"]).catch((error: Error) => {
    if (!error.message.includes("Not logged in")) throw error;
    throw new CommandError(
      "You are not logged in to Cloudflare. Run `npx wrangler login`, or set CLOUDFLARE_API_TOKEN.",
    );
  });
  const login = credentials.safeParse(parseJson(printed.slice(printed.search(/^\{/m)))).data;
  if (!login) throw new CommandError("`wrangler auth token --json` gave no credentials. Is WRANGLER_LOG set?");
  return login;
}

export async function logIn(configuredAccount?: string): Promise<Account> {
  const login = await readCredentials();
  const api = new Cloudflare(
    wranglerSetting("CLOUDFLARE_API_BASE_URL") ?? "https://api.cloudflare.com/client/v4",
    "token" in login
      ? { Authorization: `Bearer ${login.token}` }
      : { "X-Auth-Key": login.key, "X-Auth-Email": login.email },
  );
  const id = configuredAccount ?? wranglerSetting("CLOUDFLARE_ACCOUNT_ID") ?? (await onlyAccount(api));
  const user = await api.ask("/user", z.object({ email: z.string() })).catch(() => undefined);
  return { id, api: api.under(`/accounts/${id}`), email: user?.email };
}

async function onlyAccount(api: Cloudflare): Promise<string> {
  const accounts = await api.list("/accounts", z.object({ id: z.string(), name: z.string() }));
  if (accounts.length === 1 && accounts[0]) return accounts[0].id;
  const choices = accounts.map(({ id, name }) => `\n  ${id}  ${name}`).join("");
  throw new CommandError(`Set CLOUDFLARE_ACCOUNT_ID, or account_id in wrangler.toml, to the account to use.${choices}`);
}
