// A gateway in workerd on the real local stores. Each call to `testGateway` stands for another isolate.
import { createExecutionContext, createScheduledController, waitOnExecutionContext } from "cloudflare:test";
import { env as workerEnv } from "cloudflare:workers";
import { createGateway } from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";

export const ORIGIN = "https://gateway.example";
export const ADMIN_SECRET = "test-admin-secret-0123456789abcdef";
export const MODERN = "2026-07-28";

// Only the bindings, so that nothing in a developer's .dev.vars reaches a test.
const bindings = Object.fromEntries(Object.entries(workerEnv).filter(([, value]) => typeof value !== "string"));

let builders = 0;

/**
 * `env` adds settings and replaces bindings. A request's deferred work is awaited, unless `settle` is false. METER is
 * bound only if `env` gives it, since awaiting a settlement makes each request take a second.
 */
export function testGateway({ packs = [marketplace()], env = {}, settle = true, ...options } = {}) {
  const worker = createGateway({ packs, ...options });
  const fullEnv = { ...bindings, METER: undefined, ADMIN_SECRET, ...env };

  async function fetch(path, init) {
    const execution = createExecutionContext();
    const request = path instanceof Request ? path : new Request(new URL(path, ORIGIN), init);
    const response = await worker.fetch(request, fullEnv, execution);
    if (settle) await waitOnExecutionContext(execution);
    return response;
  }

  /** Resolves to `{status, headers, text, body}`, where `body` is the text parsed if it is JSON. */
  async function send(method, path, body, headers = {}) {
    const response = await fetch(path, {
      method,
      headers: { "Content-Type": "application/json", ...headers },
      body: body === undefined || typeof body === "string" ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get("Content-Type")?.includes("json");
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  const admin = (method, path, body) =>
    send(method, `/admin/api/${path}`, body, { Authorization: `Bearer ${ADMIN_SECRET}` });

  /** A 2025-era request. */
  const rpc = (key, method, params, headers = {}, path = "/mcp") =>
    send("POST", path, { jsonrpc: "2.0", id: 1, method, params }, { Authorization: `Bearer ${key}`, ...headers });

  function modern(key, method, params = {}, headers = {}) {
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": MODERN,
      "io.modelcontextprotocol/clientCapabilities": {},
      ...params._meta,
    };
    const name = params.name ?? params.uri;
    const required = { "MCP-Protocol-Version": MODERN, "Mcp-Method": method, ...(name && { "Mcp-Name": name }) };
    return rpc(key, method, { ...params, _meta }, { ...required, ...headers });
  }

  return {
    env: fullEnv,
    fetch,
    send,
    admin,
    rpc,
    modern,
    /** A key for a new builder, unless `terms` names an email. Resolves to `{id, key, email, …}`. */
    async issueKey(terms = {}) {
      const reply = await admin("POST", "keys", {
        email: `builder${++builders}@example.com`,
        name: "Test Builder",
        ...terms,
      });
      if (reply.status !== 201) throw new Error(reply.text);
      return reply.body;
    },
    /** The tool's result. */
    async call(key, name, args, headers) {
      const reply = await rpc(key, "tools/call", { name, arguments: args }, headers);
      if (!reply.body?.result) throw new Error(`${name} answered ${reply.status}: ${reply.text}`);
      return reply.body.result;
    },
    async cron() {
      const execution = createExecutionContext();
      await worker.scheduled(createScheduledController(), fullEnv, execution);
      await waitOnExecutionContext(execution);
    },
  };
}

/** A binding with some of its methods replaced. Each replacement gets the real method first, then the arguments. */
export function intercept(binding, replacements) {
  return new Proxy(binding, {
    get(target, name) {
      const member = target[name];
      if (typeof member !== "function") return member;
      const real = (...args) => target[name](...args);
      return Object.hasOwn(replacements, name) ? (...args) => replacements[name](real, ...args) : real;
    },
  });
}

export async function outage() {
  throw new Error("The store is down.");
}
