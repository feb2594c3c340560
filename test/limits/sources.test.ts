// Each limit on a source: at it, just over and far over.
import { expect, test } from "vitest";
import { API, isolate, operation, outside, petsDocument, storedRows } from "../sources/stored/support.ts";
import { OBJECT, server, text } from "../sources/upstream/support.ts";
import { failure, textOf } from "../support/tools.ts";
import { expectLimit, keyed, letters, many } from "./support.ts";

const KIB = 1024;
const MIB = 1024 * KIB;
const TABLES = ["sources", "source_snapshots", "source_tools"];
const padded = (start, length) => start + letters(length - start.length);

test.for([
  ["headers", 20, (size) => ({ headers: keyed(size, (index) => [`X-${index}`, "value"]) })],
  ["characters in a header", 8192, (size) => ({ headers: { "X-Token": letters(size) } })],
  ["characters in an address", 2000, (size) => ({ base_url: padded(`${API}/`, size) })],
  ["characters in a pattern", 500, (size) => ({ allow: ["*".repeat(size)] })],
  ["characters in a price's pattern", 500, (size) => ({ prices: { ["*".repeat(size)]: 1 } })],
  ["cents", 100_000_000, (size) => ({ price_cents: size })],
  ["seconds in the cache", 86_400, (size) => ({ cache_seconds: size })],
  ["origins to redirect to", 20, (size) => ({ follow_redirects: many(size, (index) => `https://${index}.example`) })],
])("a source's %s are limited to %i", async ([, limit, change]) => {
  const gateway = await isolate();
  await gateway.add();
  await expectLimit({ limit, attempt: (size) => gateway.admin("PATCH", "sources/pets", change(size)) }, TABLES);
});

test("a source's name is limited to 32 characters", async () => {
  const { add } = await isolate();
  await expectLimit({ limit: 32, attempt: (size) => add({ name: letters(size) }) }, TABLES);
});

test("a document that the gateway fetches is limited to 4 MiB", async () => {
  outside(({ url }) => new Response(JSON.stringify(petsDocument()).padEnd(Number(url.split("/").at(-1)))));
  const { add } = await isolate();
  const attempt = (size) => add({ name: `s${size}`, openapi: `${API}/${size}` });
  await expectLimit({ limit: 4 * MIB, far: 16 * MIB, named: "4 MiB", attempt }, TABLES);
});

test("a document is followed through five redirects", async () => {
  const seen = outside(({ url }) => {
    const left = Number(url.split("/").at(-1));
    return left > 0 ? Response.redirect(`${API}/${left - 1}`) : Response.json(petsDocument());
  });
  const { add } = await isolate();
  await expectLimit(
    { limit: 5, named: "5 times", attempt: (size) => add({ name: `s${size}`, openapi: `${API}/${size}` }) },
    TABLES,
  );
  expect(seen).toHaveLength(3 * 6);
});

test("an upload is limited to 10,000 operations", async () => {
  const { admin } = await isolate();
  const api = { digest: "", server: API, servers: [], skipped: [] };
  const attempt = (size) => admin("POST", "source-uploads", { add: { name: "pets" }, api: { ...api, size } });
  await expectLimit({ limit: 10_000, attempt }, TABLES);
});

test("an operation whose schemas are over 512 KiB is skipped, and the others are served", async () => {
  const sized = (size) => {
    const parameters = [{ name: "kind", in: "query", schema: { const: letters(size) } }];
    return [`/${size}`, { get: operation(`of${size}`, { parameters }) }];
  };
  const [under, over, far] = [511 * KIB, 512 * KIB, 2 * MIB];
  const { add, names } = await isolate();
  const { body } = await add({ document: petsDocument(Object.fromEntries([under, over, far].map(sized))) });
  expect(body.skipped).toEqual(
    [over, far].map((size) => ({ id: `of${size}`, reason: expect.stringContaining("512 KiB") })),
  );
  expect(await names()).toEqual(["pets__getPet", "pets__listPets", `pets__of${under}`]);
});

test("the hundredth source is added, and no other, even at the same time", async () => {
  const { add, env } = await isolate();
  await add();
  await env.DB.prepare(`WITH RECURSIVE copies (n) AS (SELECT 1 UNION SELECT n + 1 FROM copies WHERE n < 98)
    INSERT INTO sources (name, id, revision, settings, sealed, snapshot_id, created_at, updated_at)
    SELECT name || n, id || n, revision || n, settings, sealed, snapshot_id, created_at, updated_at FROM sources, copies`).run();
  const before = (await storedRows()).length;
  const replies = await Promise.all(many(5, (index) => add({ name: `late${index}` })));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409, 409]);
  // The source, its list and three operations.
  expect(await storedRows()).toHaveLength(before + 5);
});

test.for([
  [1000, 1000, 1000, undefined],
  [1001, 1001, 1000, "1000"],
  [20, 1, 20, undefined],
  [21, 1, 20, "20 pages"],
  [Number.POSITIVE_INFINITY, 10, 200, "20 pages"],
])("of a server's %d tools in pages of %i, %i are offered", async ([total, pageSize, offered, shortfall]) => {
  const page = ({ cursor = 0 } = {}) => {
    const end = Math.min(total, Number(cursor) + pageSize);
    const tools = many(end - cursor, (index) => ({ name: `t${end - index}`, inputSchema: OBJECT }));
    return { tools, nextCursor: end < total ? String(end) : undefined };
  };
  outside(server({ "tools/list": page }));
  const { body } = await (await isolate()).add({ mcp: `${API}/mcp`, writes: true, dry_run: true });
  expect(body.tools).toBe(offered);
  expect(body.skipped.map(({ reason }) => reason.replaceAll(",", ""))).toEqual(
    shortfall ? [expect.stringContaining(shortfall)] : [],
  );
});

test("a server's reply is limited to 8 MiB, and an endless one is not read on", async () => {
  let sent = 0;
  function reply({ arguments: { size } }, _session, id) {
    const message = JSON.stringify({ jsonrpc: "2.0", id, result: { content: [text("Done.")] } });
    const headers = { "Content-Type": "application/json" };
    if (size) return new Response(message.padEnd(size), { headers });
    function pull(stream) {
      sent += 1;
      stream.enqueue(new TextEncoder().encode(" ".repeat(MIB)));
    }
    return new Response(new ReadableStream({ pull }), { headers });
  }
  outside(server({ "tools/call": reply }));
  const { add, use } = await isolate();
  await add({ mcp: `${API}/mcp`, writes: true });
  expect(textOf(await use("pets__go", { size: 8 * MIB }))).toBe("Done.");
  for (const size of [8 * MIB + 1, undefined]) expect(failure(await use("pets__go", { size }))).toContain("8 MiB");
  expect(sent).toBeLessThan(12);
});

test("a builder's credential is limited to 8,192 characters", async () => {
  const { add, admin, email } = await isolate();
  await add({ headers: { Authorization: "Bearer {credential}" } });
  const attempt = (size) => admin("PUT", `builders/${email}/credentials/pets`, { value: letters(size) });
  await expectLimit({ limit: 8192, attempt }, ["credentials"]);
});

const STREAM = { "Content-Type": "text/event-stream" };
const frame = (message) => `data: ${JSON.stringify({ jsonrpc: "2.0", ...message })}\n\n`;

test.for([
  [30, "Done."],
  [31, "30 resumptions"],
  [Number.POSITIVE_INFINITY, "30 resumptions"],
])("a stream that needs %d resumptions gives: %s", async ([needed, outcome]) => {
  let callId: string;
  const cut = (number) => new Response(`id: ${number}\nretry: 0\ndata:\n\n`, { headers: STREAM });
  const upstream = server({
    "tools/call"(_params, _session, id) {
      callId = id;
      return cut(1);
    },
  });
  const seen = outside((request) => {
    if (request.method !== "GET") return upstream(request);
    const number = Number(request.headers.get("Last-Event-ID"));
    const answer = frame({ id: callId, result: { content: [text("Done.")] } });
    return number < needed ? cut(number + 1) : new Response(answer, { headers: STREAM });
  });
  const { add, use } = await isolate();
  await add({ mcp: `${API}/mcp`, writes: true });
  expect(textOf(await use("pets__go"))).toContain(outcome);
  expect(seen.filter(({ headers }) => headers["last-event-id"])).toHaveLength(30);
  expect(seen.filter(({ body }) => body.includes("tools/call"))).toHaveLength(1);
});

const BARE_LOG = { level: "error", data: "" };

test.for([
  [10_000, 30, 10_000],
  [10_001, 30, 10_000],
  [50_000, 30, 10_000],
  [8, MIB, 8],
  [8, MIB + 1, 7],
  [64, MIB, 8],
])(
  "of %i logs of %i characters, %i are passed on, and so are progress and the result",
  async ([count, size, passed]) => {
    const params = { ...BARE_LOG, data: letters(size - JSON.stringify(BARE_LOG).length) };
    function* frames(id, progressToken) {
      const perChunk = size < KIB ? 1000 : 1;
      for (let left = count; left > 0; left -= perChunk)
        yield frame({ method: "notifications/message", params }).repeat(Math.min(left, perChunk));
      yield frame({ method: "notifications/progress", params: { progressToken, progress: 1 } });
      yield frame({ id, result: { content: [text("Done.")] } });
    }
    function flood({ _meta }, _session, id) {
      const chunks = frames(id, _meta.progressToken).map((one) => new TextEncoder().encode(one));
      return new Response(ReadableStream.from(chunks), { headers: STREAM });
    }
    outside(server({ "tools/call": flood }));
    const { add, key, modern } = await isolate();
    await add({ mcp: `${API}/mcp`, writes: true });
    const _meta = { progressToken: 1, "io.modelcontextprotocol/logLevel": "debug" };
    const reply = await modern(
      key,
      "tools/call",
      { name: "pets__go", _meta },
      { Accept: "application/json, text/event-stream" },
    );
    const counts = ["notifications/message", "notifications/progress", "Done."].map(
      (word) => reply.text.split(word).length - 1,
    );
    expect(counts).toEqual([passed, 1, 1]);
  },
);
