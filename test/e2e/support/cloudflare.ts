// A loopback stand-in for one Cloudflare account. Its routes, and the codes of the errors that wrangler acts on, are
// those in wrangler's source.

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { d1Routes, storeUpload } from "./cloudflare-d1.ts";
import { startRuntime } from "./cloudflare-runtime.ts";
import { Refusal, workerRoutes } from "./cloudflare-workers.ts";

const ACCOUNT_ID = "0123456789abcdef0123456789abcdef";
const API = "/client/v4";

function storeRoutes(account, runtime) {
  return {
    "GET /storage/kv/namespaces": () => account.namespaces,
    "POST /storage/kv/namespaces": async (_, request) => {
      const { title } = await request.json();
      if (account.namespaces.some((namespace) => namespace.title === title)) {
        throw new Refusal(400, 10014, "a namespace with this account ID and title already exists");
      }
      account.namespaces.push({ id: randomBytes(16).toString("hex"), title });
      return account.namespaces.at(-1);
    },
    "PUT /storage/kv/namespaces/:id/values/:name": async ({ id, name }, request) =>
      runtime.putKv(id, decodeURIComponent(name), await request.text()),
    "GET /r2/buckets": () => ({ buckets: account.buckets.map((name) => ({ name })) }),
    "GET /r2/buckets/:name": ({ name }) => {
      if (!account.buckets.includes(name)) throw new Refusal(404, 10006, "The specified bucket does not exist.");
      return { name };
    },
    "POST /r2/buckets": async (_, request) => {
      const { name } = await request.json();
      if (!/^[a-z\d][a-z\d-]{1,61}[a-z\d]$/.test(name)) throw new Refusal(400, 10005, "The bucket name is not valid.");
      if (account.buckets.includes(name)) throw new Refusal(409, 10004, "The bucket already exists.");
      account.buckets.push(name);
      return { name };
    },
  };
}

export async function startCloudflare() {
  const token = randomBytes(20).toString("hex");
  const runtime = await startRuntime();
  const account = {
    zone: "example.com",
    subdomain: "fictional" as string | undefined,
    hasR2: true,
    /** D1 has been seen to split a trigger that has none of the known causes. */
    splitsEveryTrigger: false,
    /** A release then answers only once `spread` is called. */
    spreadsSlowly: false,
    spread: async () => undefined,
    uploads: new Map(),
    dnsRecords: [],
    domains: [],
    namespaces: [],
    buckets: [],
    databases: [],
    workers: new Map(),
    /** `migrate NAME` and `release WORKER`, in the order that they happened. */
    events: [],
    /** `METHOD /path` of every request. */
    requests: [],
    /** Those that have no route here. */
    unknown: [],
    /** A request that matches is refused. */
    failing: undefined as RegExp | undefined,
  };
  const me = { id: ACCOUNT_ID, name: "Fictional Ltd" };
  const routes = [
    ["GET /user", () => ({ email: "operator@example.com" })],
    ["GET /accounts", () => [me]],
    ["GET /memberships", () => [{ account: me }]],
    ...Object.entries({
      ...storeRoutes(account, runtime),
      ...d1Routes(account, runtime),
      ...workerRoutes(account, runtime),
    }).map(([route, handle]) => [route.replace(" ", ` /accounts/${ACCOUNT_ID}`), handle]),
  ].map(([route, handle]) => ({ pattern: new RegExp(`^${route.replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`), handle }));

  async function answer(request: Request) {
    const { pathname, searchParams } = new URL(request.url);
    const asked = `${request.method} ${pathname.slice(API.length)}`;
    account.requests.push(asked);
    if (request.headers.get("Authorization") !== `Bearer ${token}`)
      throw new Refusal(403, 10000, "Authentication error");
    if (account.failing?.test(asked)) throw new Refusal(400, 10013, "The stand-in was told to fail here.");
    if (!account.hasR2 && asked.includes("/r2/")) {
      throw new Refusal(403, 10042, "Please enable R2 through the Cloudflare Dashboard.");
    }
    const route = routes.find(({ pattern }) => pattern.test(asked));
    if (!route) {
      account.unknown.push(asked);
      throw new Refusal(400, 7003, "No route for the URI");
    }
    const result = await route.handle(route.pattern.exec(asked).groups, request);
    if (request.method !== "GET" || !Array.isArray(result)) return { result };
    const [page, per_page] = [Number(searchParams.get("page") ?? 1), Number(searchParams.get("per_page") ?? 20)];
    const result_info = { page, per_page, total_count: result.length };
    return { result: result.slice((page - 1) * per_page, page * per_page), result_info };
  }

  const server = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming);
    if (incoming.url.startsWith("/uploads/"))
      return outgoing.setHeader("ETag", storeUpload(account, String(body))).end();
    const init = { method: incoming.method, headers: incoming.headers, body: body.length > 0 ? body : undefined };
    const reply = await answer(new Request(`http://${incoming.headers.host}${incoming.url}`, init)).then(
      (fields) => ({ success: true, errors: [], ...fields }),
      ({ status = 500, code, message }) => {
        outgoing.statusCode = status;
        return { success: false, errors: [{ code, message }], result: null };
      },
    );
    outgoing.setHeader("Content-Type", "application/json").end(JSON.stringify({ messages: [], ...reply }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    account,
    token,
    apiUrl: `http://127.0.0.1:${server.address().port}${API}`,
    /** Where the Worker that was released last answers, in place of its domain. */
    workerUrl: runtime.url,
    query: async (sql: string) => (await runtime.query(account.databases[0].uuid, sql))[0].results,
    async stop() {
      server.closeAllConnections();
      server.close();
      await runtime.stop();
    },
  };
}
