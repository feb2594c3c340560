import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, request as httpRequest } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type RunningServer, run, startServer } from "./support/server.ts";

const MIB = 1024 * 1024;
const folder = mkdtempSync(join(tmpdir(), "edgewicket-assets-"));
const big = randomBytes(17 * MIB);
let server: RunningServer;

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const local = (name) => join(folder, name);
function write(name, content) {
  mkdirSync(dirname(local(name)), { recursive: true });
  writeFileSync(local(name), content);
  return local(name);
}
const assets = (...args) => server.cli("assets", ...args);
const curl = (path, ...flags) =>
  run("curl", [
    "-sS",
    "--noproxy",
    "*",
    "-H",
    `X-API-Key: ${server.localKey}`,
    ...flags,
    `${server.url}/assets/${path}`,
  ]);
async function fetched(path, ...flags) {
  await curl(path, "--fail", "-o", write("fetched", "stale"), ...flags);
  return readFileSync(local("fetched"));
}

/** Stands between the CLI and the gateway. `fault` may answer "refuse", "lose reply" or "cut" for a request. */
async function flakyNetwork(fault) {
  const proxy = createServer((request, response) => {
    const verdict = fault(request);
    if (verdict === "refuse") return request.resume().on("end", () => response.writeHead(400).end());
    const onward = httpRequest(server.url + request.url, { method: request.method, headers: request.headers });
    onward.on("response", (reply) => {
      if (verdict === "lose reply") return response.destroy();
      response.writeHead(reply.statusCode, reply.headers);
      if (verdict !== "cut") return reply.pipe(response);
      reply.once("data", (chunk) => response.write(chunk, () => response.destroy()));
    });
    request.pipe(onward);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => void proxy.close());
  return (...args) => assets(...args, "--url", `http://127.0.0.1:${proxy.address().port}`);
}

beforeAll(async () => {
  server = await startServer({ demo: true });
  expect(await assets("put", write("big.bin", big))).toMatchObject({ code: 0, stderr: "" });
});
afterAll(async () => {
  await server?.stop();
  rmSync(folder, { recursive: true });
});

test("a file that came in parts is kept locally in one piece, which wrangler's R2 can stream", async () => {
  const md5 = createHash("md5").update(big).digest("hex");
  expect((await assets("list", "big.bin", "--json")).json.assets).toMatchObject([{ etag: `"${md5}"` }]);
});

describe("curl", () => {
  test("gets a range, resumes a download and reads the headers", async () => {
    expect(await fetched("big.bin", "-r", "8388600-8388620")).toEqual(big.subarray(8_388_600, 8_388_621));
    const partial = write("resumed.bin", big.subarray(0, 1000));
    for (const _ of ["the rest", "nothing left"])
      expect((await curl("big.bin", "-C", "-", "-o", partial)).code).toBe(0);
    expect(sha256(readFileSync(partial))).toBe(sha256(big));
    for (const flags of [["-I"], ["-D", "-", "-o", local("out")]]) {
      expect((await curl("big.bin", ...flags)).stdout).toMatch(new RegExp(`content-length: ${big.length}\r`, "i"));
    }
  });

  test("downloads with -z only what is newer", async () => {
    const status = async (time) => (await curl("big.bin", "-z", time, "-o", local("out"), "-w", "%{http_code}")).stdout;
    expect([await status("1 Jan 2020"), await status("1 Jan 2099")]).toEqual(["200", "304"]);
  });

  test("gets compressed files byte for byte", async () => {
    const packed = gzipSync("hello ".repeat(1000));
    await assets("put", write("archive.gz", packed));
    await assets("put", local("archive.gz"), "packed.txt", "--content-encoding", "gzip");
    expect(await fetched("archive.gz")).toEqual(packed);
    expect(await fetched("packed.txt")).toEqual(packed);
    expect(await fetched("packed.txt", "-H", "Accept-Encoding: gzip")).toEqual(packed);
    expect(String(await fetched("packed.txt", "--compressed"))).toBe("hello ".repeat(1000));
    const { stdout: link } = await assets("link", "packed.txt");
    expect(await (await fetch(link.trim())).text()).toBe("hello ".repeat(1000));
    await assets("get", "packed.txt", local("packed.copy"));
    expect(readFileSync(local("packed.copy"))).toEqual(packed);
  });

  test("uploads to a link, in chunks too", async () => {
    const { json: link } = await assets("link", "inbox/a b.bin", "--upload", "--json");
    const sent = await run("curl", ["-sS", "-T", local("big.bin"), "-H", "Transfer-Encoding: chunked", link.url]);
    expect(sent.json).toMatchObject({ path: "inbox/a b.bin", size: big.length });
    expect(sha256(await fetched("inbox/a%20b.bin"))).toBe(sha256(big));
  });
});

test.for([{ "Content-Length": 10 * MIB }, { "Transfer-Encoding": "chunked" }])(
  "an upload whose connection drops leaves the earlier file: %j",
  async (headers) => {
    const { json: link } = await assets("link", "kept.txt", "--upload", "--json");
    await fetch(link.url, { method: "PUT", body: "earlier" });
    const upload = httpRequest(link.url, { method: "PUT", headers }).on("error", () => {});
    await new Promise((resolve) => upload.write(big.subarray(0, 9 * MIB), resolve));
    upload.destroy();
    expect((await assets("get", "kept.txt", "-")).stdout).toBe("earlier");
  },
);

describe("the CLI", () => {
  test("puts a folder, skips what is hidden or unchanged, and deletes it", async () => {
    const names = { "50% off é.txt": "sale", "empty.txt": "", "sub/a b.json": "{}" };
    for (const [name, text] of Object.entries({ ...names, ".env": "SECRET=1" })) write(`site/${name}`, text);
    symlinkSync(local("site/.env"), local("site/linked"));
    const first = await assets("put", local("site"), "--json");
    expect(first.json.assets.map(({ path }) => path)).toEqual(Object.keys(names).map((name) => `site/${name}`));
    expect(first.json.skipped).toHaveLength(2);
    expect(String(await fetched("site/50%25%20off%20%C3%A9.txt"))).toBe("sale");
    expect(await assets("get", "site/empty.txt", "-")).toMatchObject({ code: 0, stdout: "" });

    write("site/empty.txt", "filled");
    expect((await assets("put", local("site"), "--json")).json.assets).toMatchObject([{ path: "site/empty.txt" }]);
    expect((await assets("list", "site/")).stdout).toMatch(/site\/empty\.txt +6 B +text\/plain/);
    expect((await assets("delete", "site/empty.txt", "site/typo")).code).toBe(1);
    expect((await assets("delete", "-r", "site", "--json")).json.deleted).toHaveLength(3);
    expect((await assets("list", "site/", "--json")).json).toEqual({ assets: [] });
  });

  test("retries a lost part and a lost completion, and resumes a cut download", async () => {
    const faults = [
      [/^PUT .*part=2/, "lose reply"],
      [/^POST .*upload_id/, "lose reply"],
      [/^GET .*assets\/flaky/, "cut"],
    ];
    const flaky = await flakyNetwork(({ method, url }) => {
      const due = faults.findIndex(([pattern]) => pattern.test(`${method} ${url}`));
      return due < 0 ? undefined : faults.splice(due, 1)[0][1];
    });
    const { json } = await flaky("put", local("big.bin"), "flaky.bin", "--meta", "Title=Crêpes", "--json");
    expect(json.assets).toMatchObject([{ sha256: sha256(big), metadata: { title: "Crêpes" } }]);
    expect((await flaky("get", "flaky.bin", local("flaky.bin"))).code).toBe(0);
    expect([sha256(readFileSync(local("flaky.bin"))), faults]).toEqual([sha256(big), []]);
  });

  test("leaves the earlier file when a part cannot be stored", async () => {
    await assets("put", write("earlier.txt", "earlier"), "whole.bin");
    const failing = await flakyNetwork(({ url }) => (url.endsWith("part=3") ? "refuse" : undefined));
    expect((await failing("put", local("big.bin"), "whole.bin")).code).toBe(1);
    expect(String(await fetched("whole.bin"))).toBe("earlier");
  });

  test.for([
    [["put", local("absent.txt")], 1, "no such file"],
    [["put", local("big.bin"), "../up"], 2, '".."'],
    [["put", local("big.bin"), "--meta", "a b=c"], 2, "--meta"],
    [["get", "absent.txt", local("never")], 1, "No file has"],
    [["get", "big.bin", local("never/big.bin")], 1, "no folder"],
    [["get", "big.bin", folder], 1, "exists"],
    [["get", "big.bin", local("never/")], 1, `Cannot write ${local("never/")} (ENOTDIR: not a directory).`],
    [["link", "big.bin", "--expires-in", "99999999"], 1, "30 days"],
  ])("explains a mistake (%#)", async ([args, code, cause]) => {
    expect(await assets(...args)).toMatchObject({ code, stderr: expect.stringContaining(cause) });
    expect(existsSync(local("never"))).toBe(false);
  });
});

test("an MCP client reads the demo's files, a large file's link and a matched business's brochure", async () => {
  const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode: "auto" } });
  const requestInit = { headers: { Authorization: `Bearer ${server.localKey}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", server.url), { requestInit }));
  onTestFinished(() => client.close());
  const { resources } = await client.listResources();
  const read = async (name) =>
    (await client.readResource({ uri: resources.find((resource) => resource.name === name).uri })).contents[0];
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;

  expect(JSON.stringify(resources)).not.toContain("private/");
  expect(await read("demo/businesses-by-city.csv")).toMatchObject({ text: expect.stringContaining("Calgary,") });
  const link = /^http\S+/m.exec((await read("big.bin")).text)[0];
  expect(sha256(await (await fetch(link)).bytes())).toBe(sha256(big));

  const { deals } = await call("fetch_deals", { sector_id: "/retail/auto" });
  const { business_name, files } = await call("match_buyer", { deal_id: deals[0].deal_id });
  expect(await (await fetch(files[0].url)).text()).toContain(business_name);
});
