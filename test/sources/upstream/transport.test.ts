// How a server is reached, and what stands in front of it.
import { describe, expect, test } from "vitest";
import { version } from "../../../package.json";
import { RpcFailure } from "../../../src/sources/upstream/failure.ts";
import { isSessionLost } from "../../../src/sources/upstream/lost-session.ts";
import { failure, textOf } from "../../support/tools.ts";
import { gatewayBefore, hang } from "../support.ts";
import { answering, before, declare, newUrl, rpcError, sent, server, text } from "./support.ts";

const STREAM = { "Content-Type": "text/event-stream" };
const DONE = { content: [text("done")] };
const status = (code, body = null, headers = {}) => new Response(body, { status: code, headers });
const frame = (message) => `data: ${JSON.stringify({ jsonrpc: "2.0", ...message })}\n\n`;

/** `front` answers a request itself, or leaves it to the server by giving nothing. */
const behind =
  (front, upstream = server()) =>
  async (request) => {
    const message = request.method === "POST" ? await request.clone().json() : {};
    return (await front(request, message)) ?? upstream(request);
  };

describe("a call that fails", () => {
  test.for([
    [400, -32602, false],
    [404, -32004, false],
    [429, -32000, false],
    [500, -32603, true],
  ])("with an error under HTTP %i is sent once, and its message is passed on", async ([code, rpcCode, isUnknown]) => {
    const gateway = await before(answering(rpcError(rpcCode, "A crate holds 12 at most", code)));
    for (const calls of [1, 2]) {
      const message = failure(await gateway.use("up__go"));
      expect(message).toBe(`A crate holds 12 at most${isUnknown ? " The call may have taken effect." : ""}`);
      expect(sent(gateway, "tools/call")).toHaveLength(calls);
    }
  });

  test.for([
    [400, "answered HTTP 400."],
    [303, "does not follow"],
    [504, "answered HTTP 504. The call may have taken effect."],
    [524, "lost the connection, or never took it (HTTP 524). The call may have taken effect."],
    [525, "failed the TLS handshake (HTTP 525).$"],
    [530, "DNS cannot resolve (HTTP 530).$"],
  ])("with a bare HTTP %i is sent once", async ([code, cause]) => {
    const gateway = await before(server({ "tools/call": () => status(code, "<html>", { Location: "/done" }) }));
    await gateway.use("up__go");
    expect(`${failure(await gateway.use("up__go"))}$`).toContain(cause);
    expect([sent(gateway, "tools/call").length, sent(gateway, "initialize").length]).toEqual([2, 2]);
  });

  test("at the limit on subrequests names it", async () => {
    const { use } = await before(server({ "tools/call": () => Promise.reject(new Error("Too many subrequests.")) }));
    expect(failure(await use("up__go"))).toMatch(/limit on subrequests \(50 on the free plan\)\.$/);
  });

  test("once the tool has begun is not repeated, whatever the error says", async () => {
    const progress = frame({ method: "notifications/progress", params: { progressToken: 1, progress: 1 } });
    const dying = (_params, _session, id) =>
      status(200, progress + frame({ id, error: { code: -32001, message: "Session terminated" } }), STREAM);
    const gateway = await before(server({ "tools/call": dying }));
    await gateway.use("up__go");
    await gateway.use("up__go");
    expect(sent(gateway, "tools/call")).toHaveLength(2);
  });
});

describe("a dead session", () => {
  async function restarting(refusal) {
    const upstream = server();
    const isDead = ({ headers }) =>
      headers.has("Mcp-Session-Id") && !upstream.sessions.has(headers.get("Mcp-Session-Id"));
    const gateway = await before(behind((request, { id }) => (isDead(request) ? refusal(id) : undefined), upstream));
    await gateway.use("up__go");
    upstream.sessions.clear();
    gateway.seen.length = 0;
    return gateway;
  }

  test("that is reported under HTTP 200 is started again, and the call repeated once", async () => {
    const gateway = await restarting((id) =>
      Response.json({ id, error: { code: -32099, message: "No such session" } }),
    );
    expect((await gateway.use("up__go")).isError).toBeUndefined();
    expect(sent(gateway, "tools/call")).toHaveLength(2);
  });

  test("that is replaced in vain is not replaced again", async () => {
    const gateway = await before(answering(rpcError(-32001, "Session not found")));
    for (const calls of [2, 4]) {
      expect(failure(await gateway.use("up__go"))).toBe("Session not found");
      expect(sent(gateway, "tools/call")).toHaveLength(calls);
    }
  });

  test("that is refused without a word fails one call, which is not repeated", async () => {
    const gateway = await restarting(() => status(400));
    expect(failure(await gateway.use("up__go"))).toContain("HTTP 400");
    expect((await gateway.use("up__go")).isError).toBeUndefined();
    expect(sent(gateway, "tools/call")).toHaveLength(2);
  });

  const saysLost = (message, args = {}) =>
    isSessionLost(new RpcFailure({ code: -32603, message }, 200, true), "f00d", { arguments: args });

  test.for([
    "Unknown session id",
    "Bad Request: No valid session ID provided",
    "Not Found: Session has been terminated",
    "MCP error -32001: Session 'f00d' does not exist",
    "No transport found for sessionId f00d",
    "Invalid or expired Mcp-Session-Id. Please initialize again.",
    "SESSION_EXPIRED",
    "The session timed out",
    "Could not find session: f00d",
    "Your session is no longer valid, reconnect",
  ])("is what %j means", (message) => {
    expect([saysLost(message), saysLost(message.replace("f00d", "").replace("Mcp-", ""), { session_id: "x" })]).toEqual(
      [true, false],
    );
  });

  test.for([
    "Payment session expired",
    "Order placed; session closed",
    "Session 404 not found",
    "Could not start a session",
    "The session is full",
    "Not found",
  ])("is not what %j means", (message) => {
    expect(saysLost(message)).toBe(false);
  });
});

describe("the handshake", () => {
  test.for([
    ["401", () => status(401, "Who goes there?")],
    ["403", () => status(403)],
    ["502", () => status(502)],
    ["202", () => status(202)],
    ["a dropped connection", () => Promise.reject(new Error("Network connection lost."))],
    ["silence", hang],
  ])("goes on to initialize after %s to the probe", async ([name, refusal]) => {
    const upstream = behind((request, { method }) => (method === "server/discover" ? refusal(request) : undefined));
    const { health } = await before(upstream, name === "silence" ? { listTimeoutMs: 3000 } : {});
    expect(health).toMatchObject({ status: "ok", tools: 1 });
  });

  test("names the product to a firewall, unless the headers name another", async () => {
    const firewall = () => behind(({ headers }) => (headers.has("User-Agent") ? undefined : status(403)));
    const agents = async (options) => {
      const { use, seen } = await before(firewall(), options);
      await use("up__go");
      return [...new Set(seen.map(({ headers }) => headers["user-agent"]))];
    };
    expect(await agents({})).toEqual([`edgewicket/${version}`]);
    expect(await agents({ headers: { "user-agent": "acme/2" } })).toEqual(["acme/2"]);
  });

  const CHALLENGE = { "WWW-Authenticate": 'Bearer resource_metadata="https://up.example/meta"' };
  const FUTURE = { code: -32022, message: "Only 2099-01-01", data: { supported: ["2099-01-01"] } };
  test.for([
    [() => status(401, null, CHALLENGE), "wants an OAuth sign-in"],
    [
      ({ url }) => (url.endsWith("/oauth-protected-resource") ? Response.json({}) : status(401)),
      "wants an OAuth sign-in",
    ],
    [() => status(403, "<html>", { "Content-Type": "text/html" }), "firewall"],
    [() => status(526), "TLS certificate"],
    [() => status(429, null, { "Retry-After": "7" }), "a pause of 7 s"],
    [() => status(307, null, { Location: "https://elsewhere.example/mcp" }), "does not follow"],
    [() => Response.json({ jsonrpc: "2.0", error: FUTURE }, { status: 400 }), "Only 2099-01-01"],
  ])("%#: says why it fails, and goes to no other host", async ([handler, cause]) => {
    const { health, seen } = await before(handler);
    expect(health.error).toContain(cause);
    expect(new Set(seen.map(({ url }) => new URL(url).host))).toEqual(new Set(["up.example"]));
  });

  test("is not tried with secrets unset, and doctor names each", async () => {
    const { admin } = await before(server(), { headers: { "X-One": "{env.UNSET_A}", "X-Two": "{env.UNSET_B}" } });
    const { checks } = (await admin("GET", "doctor")).body;
    expect(checks.find(({ name }) => name === "Upstream up").detail).toMatch(/UNSET_A.*UNSET_B/);
  });
});

describe("behind a proxy", () => {
  test("a redirect to a trailing slash is followed, and stays on https", async () => {
    const slash = ({ url }) =>
      url.endsWith("/mcp/") ? undefined : status(307, null, { Location: "http://up.example/mcp/" });
    const { use, seen } = await before(behind(slash));
    expect((await use("up__go")).isError).toBeUndefined();
    expect(seen.filter(({ url }) => !url.startsWith("https:"))).toEqual([]);
  });

  test("a load balancer's cookie keeps a session on its machine, in every isolate", async () => {
    const machines = [server(), server(), server()];
    let turn = 0;
    async function balancer(request) {
      const index = /machine=(\d)/.exec(request.headers.get("Cookie"))?.[1] ?? turn++ % machines.length;
      const response = await machines[index](request);
      response.headers.append("Set-Cookie", `machine=${index}; Path=/; HttpOnly`);
      return response;
    }
    const url = newUrl();
    const [first, second] = [await before(balancer, { url }), await before(balancer, { url })];
    expect(textOf(await first.use("up__go"))).toBe(textOf(await second.call(first.key, "up__go")));
  });

  test.for([
    [
      "JSON as plain text, after a byte order mark",
      (id) => status(200, `\uFEFF${JSON.stringify({ id, result: DONE, error: null })}`),
    ],
    ["a batch of one", (id) => Response.json([{ jsonrpc: "2.0", id, result: DONE }])],
    ["a stream with no label", (id) => status(200, `event: message\n${frame({ id, result: DONE })}`)],
    [
      "a stream with noise and no last line",
      (id) => status(200, `: hi\r\n\r\ndata: ping\r\n\r\n${frame({ id, result: DONE }).trim()}`, STREAM),
    ],
  ])("a reply may be %s", async ([_name, reply]) => {
    const { use } = await before(server({ "tools/call": (_params, _session, id) => reply(id) }));
    expect(await use("up__go")).toEqual(DONE);
  });

  test("a cached reply to another request is refused", async () => {
    const { use } = await before(
      server({ "tools/call": () => Response.json({ jsonrpc: "2.0", id: "old", result: DONE }) }),
    );
    expect(failure(await use("up__go"))).toContain("did not answer in MCP");
  });

  test.for([
    [true, "done"],
    [false, "The upstream server up closed the connection before it answered. The call may have taken effect."],
  ])("a stream that is closed early is resumed, and the call is never sent again (%s)", async ([resumes, outcome]) => {
    let callId = "";
    const gateway = await before(
      behind((request, { id, method }) => {
        if (method === "tools/call") {
          callId = id;
          return status(200, "id: e1\nretry: 1\ndata:\n\n", STREAM);
        }
        if (request.headers.get("Last-Event-ID") !== "e1") return undefined;
        return resumes ? status(200, frame({ id: callId, result: DONE }), STREAM) : status(404);
      }),
    );
    expect(textOf(await gateway.use("up__go"))).toBe(outcome);
    expect(sent(gateway, "tools/call")).toHaveLength(1);
  });
});

describe("an HTTP+SSE server", () => {
  function sseServer({ refusal = 405, endpoint = "/inbox", onCall = () => ({ result: DONE }) } = {}) {
    const streams = new Map();
    async function handler(request) {
      const { pathname, searchParams } = new URL(request.url);
      if (request.method === "GET") {
        const id = crypto.randomUUID();
        const start = (controller) => {
          streams.set(id, controller);
          controller.enqueue(new TextEncoder().encode(`: hello\n\nevent: endpoint\ndata: ${endpoint}?s=${id}\n\n`));
        };
        return status(200, new ReadableStream({ start, cancel: () => void streams.delete(id) }), STREAM);
      }
      if (pathname !== "/inbox") return status(refusal);
      const stream = streams.get(searchParams.get("s"));
      const { id, method } = await request.json();
      const reply = {
        initialize: () => ({ result: { protocolVersion: "2024-11-05", capabilities: { tools: {} } } }),
        "tools/list": () => ({ result: { tools: [{ name: "go" }] } }),
        "tools/call": onCall,
      }[method]?.(stream);
      if (reply) stream.enqueue(new TextEncoder().encode(frame({ id, ...reply })));
      return status(202, "Accepted");
    }
    return Object.assign(handler, { streams });
  }

  test.for([400, 404, 405])("is found after a %i, and no stream is left open", async (refusal) => {
    const upstream = sseServer({ refusal });
    const { health, use, seen } = await before(upstream, { headers: { Authorization: "Bearer {env.TOKEN}" } });
    expect(health).toMatchObject({ revision: "2024-11-05", tools: 1 });
    seen.length = 0;
    expect(await use("up__go")).toEqual(DONE);
    expect(seen.map(({ method, headers }) => headers.authorization && method)).toEqual(["GET", "POST", "POST", "POST"]);
    expect(upstream.streams.size).toBe(0);
  });

  test("is not sent a call again when its stream breaks", async () => {
    const gateway = await before(sseServer({ onCall: (stream) => stream.close() }));
    expect(failure(await gateway.use("up__go"))).toContain("may have taken effect");
    expect(sent(gateway, "tools/call")).toHaveLength(1);
  });

  test("cannot lead the gateway's credentials to another origin", async () => {
    const { health } = await before(sseServer({ endpoint: "https://elsewhere.example/inbox" }));
    expect(health.error).toContain("speaks HTTP+SSE, and wants its messages sent to another origin");
  });
});

describe("the lists of all upstreams share one budget of subrequests", () => {
  async function requestsUntilWhole(handler, count) {
    const packs = Array.from({ length: count }, (_, n) => declare({ name: `up${n}` }));
    const { admin, list, seen } = await gatewayBefore(handler, packs);
    const first = (await admin("GET", "upstreams")).body.upstreams;
    const spent = [seen.length];
    while (spent.at(-1) > 0 && spent.length < 10) {
      seen.length = 0;
      await list();
      spent.push(seen.length);
    }
    return { first: JSON.stringify(first), most: Math.max(...spent), tools: await list() };
  }

  test("long lists go on in later requests, from where they stopped", async () => {
    const pages = [];
    const page = ({ cursor = 0 }) =>
      pages.push(cursor) && { tools: [{ name: `t${cursor}` }], nextCursor: cursor < 17 ? String(+cursor + 1) : null };
    const { first, most, tools } = await requestsUntilWhole(server({ "tools/list": page }), 4);
    expect(first).toContain("may spend 40 subrequests");
    expect(most).toBeLessThan(46);
    expect([tools.length, pages.length]).toEqual([72, 72]);
  });

  test("many upstreams take turns", async () => {
    const { first, most, tools } = await requestsUntilWhole(server(), 16);
    expect(first).toContain("has not been listed yet");
    expect([most <= 40, tools.length]).toEqual([true, 16]);
  });
});
