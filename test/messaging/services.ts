// A gateway in workerd whose `fetch` reaches the stand-ins for Telegram and Postmark, and nothing else.
import { env as workerEnv } from "cloudflare:workers";
import { onTestFinished, vi } from "vitest";
import { postmarkStandIn } from "../e2e/support/postmark.ts";
import { telegramStandIn } from "../e2e/support/telegram.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept, testGateway } from "../support/gateway.ts";

const TELEGRAM_URL = "https://telegram.invalid";
const POSTMARK_URL = "https://postmark.invalid";
const TABLES = ["outbox", "access_requests", "form_submissions", "key_claims", "telegram_chats", "audit_log"];

export const KEY_SHAPE = /pk_live_[0-9a-f]{32}/;
export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

let applicants = 0;
export const newAddress = () => `applicant${++applicants}@example.com`;

/** Starts from an empty outbox. `options` are `testGateway`'s. */
export async function withServices({ env = {}, ...options } = {}) {
  await workerEnv.DB.batch(TABLES.map((table) => workerEnv.DB.prepare(`DELETE FROM ${table}`)));
  const telegram = telegramStandIn();
  const postmark = postmarkStandIn();
  const spy = vi.spyOn(globalThis, "fetch").mockImplementation((input, init) => {
    const request = new Request(input, init);
    return { [TELEGRAM_URL]: telegram, [POSTMARK_URL]: postmark }[new URL(request.url).origin].handle(request);
  });
  onTestFinished(() => spy.mockRestore());

  const REQUEST_LIMITER = { limit: async () => ({ success: true }) };
  const settings = { REQUEST_LIMITER, ...telegram.settings(TELEGRAM_URL), ...postmark.settings(POSTMARK_URL), ...env };
  /** Another instance of the same deployment. */
  const instance = (changes = {}, more = {}) => testGateway({ ...options, ...more, env: { ...settings, ...changes } });
  const gateway = instance();
  const requests = async (query = "") => (await gateway.admin("GET", `requests?${query}`)).body.requests;

  /** Asks for access, and resolves to the request as the operator sees it. */
  async function ask(fields = {}, through = gateway) {
    const body = { email: newAddress(), name: "Ada Example", building: "A trip planner", ...fields };
    const reply = await through.send("POST", "/admin/request", body);
    if (reply.status !== 200) throw new Error(reply.text);
    return (await requests("limit=1"))[0];
  }

  return {
    gateway,
    instance,
    telegram,
    postmark,
    requests,
    ask,
    /** Asks and approves, and resolves to the approval's reply. */
    approved: async (through = gateway) => (await through.admin("POST", `requests/${(await ask()).id}/approve`)).body,
    outbox: async (query = "") => (await gateway.admin("GET", `outbox?${query}`)).body.outbox,
    keysOf: async (email) => (await gateway.admin("GET", `keys?email=${email}`)).body.keys,
    audit: async (action) => (await gateway.admin("GET", `audit?action=${action}`)).body.audit,
    async cronAfter(ms) {
      advanceClock(ms);
      await gateway.cron();
    },
  };
}

export function postForm(gateway, path, fields, headers = {}) {
  const type = { "Content-Type": "application/x-www-form-urlencoded" };
  return gateway.send("POST", path, new URLSearchParams(fields).toString(), { ...type, ...headers });
}

/** D1, where `fault(number)` says of each batch in turn whether it fails "before" or "after" committing. */
export function faultyDatabase(fault) {
  let batches = 0;
  return intercept(workerEnv.DB, {
    async batch(real, statements) {
      const when = fault(++batches);
      const results = when === "before" ? undefined : await real(statements);
      if (when) throw new Error("D1_ERROR: Network connection lost.");
      return results;
    },
  });
}

/** Every row of these tables, and every entry of API_KEYS, as one text. */
export async function everythingStored() {
  const tables = await workerEnv.DB.batch(
    [...TABLES, "api_keys"].map((table) => workerEnv.DB.prepare(`SELECT * FROM ${table}`)),
  );
  const { keys } = await workerEnv.API_KEYS.list();
  const values = await Promise.all(keys.map(({ name }) => workerEnv.API_KEYS.get(name)));
  return JSON.stringify([tables.map(({ results }) => results), keys, values]);
}
