import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outage } from "../support/gateway.ts";
import { filesGateway, textOf } from "./support.ts";

const TEN = "0123456789";
const shifted = (seconds) => new Date(Date.parse(modified) + seconds * 1000).toUTCString();

const files = await filesGateway();
await files.put("ten.txt", TEN);
await files.put("empty.bin", "");
const first = await files.request("ten.txt", {}, "HEAD");
const etag = first.headers.get("ETag");
const modified = first.headers.get("Last-Modified");

describe("a download", () => {
  test.for(["GET", "HEAD"])("by %s has the file's length, type and validators", async (method) => {
    const response = await files.request("ten.txt", {}, method);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-length": "10",
      "content-type": "text/plain; charset=utf-8",
      "accept-ranges": "bytes",
      etag: expect.stringMatching(/^"\w+"$/),
    });
    expect([response.status, await textOf(response)]).toEqual([200, method === "GET" ? TEN : ""]);
  });

  test("is R2's own stream, so it keeps its length", async () => {
    // R2 refuses a stream whose length the runtime does not know.
    const copy = await env.ASSET_BUCKET.put("copy", (await files.request("ten.txt")).body);
    expect(copy.size).toBe(10);
  });

  test("takes one call to R2: whole, in part, resumed, unchanged or absent", async () => {
    const asked = [{}, { Range: "bytes=2-" }, { Range: "bytes=-3" }, { Range: "bytes=2-99", "If-Range": etag }];
    for (const headers of [...asked, { "If-None-Match": etag }]) {
      files.calls.length = 0;
      await (await files.request("ten.txt", headers)).bytes();
      expect(files.calls).toHaveLength(1);
    }
    files.calls.length = 0;
    expect((await files.request("absent.txt")).status).toBe(404);
    expect(files.calls).toHaveLength(1);
  });

  test.for([
    [undefined, "private, no-cache, no-transform"],
    ["public, max-age=600, s-maxage=9000, immutable", "private, max-age=600, immutable, no-transform"],
    ['private="x", no-store', "private, no-store, no-transform"],
  ])("stored with Cache-Control %s is kept from shared caches", async ([given, served]) => {
    await files.put("cached.txt", "x", given && { "Cache-Control": given });
    expect((await files.request("cached.txt", {}, "HEAD")).headers.get("Cache-Control")).toBe(served);
    expect((await files.request("cached.txt", { "If-None-Match": "*" })).headers.get("Cache-Control")).toBe(served);
  });

  test.for(["text/html", "image/svg+xml", "application/xml", "application/pdf, text/html"])(
    "of type %s is sandboxed",
    async (type) => {
      await files.put("page", "<script>1</script>", { "Content-Type": type });
      const { headers } = await files.request("page", {}, "HEAD");
      expect(headers.get("Content-Security-Policy")).toMatch(/^sandbox; default-src 'none'/);
      expect(headers.get("X-Content-Type-Options")).toBe("nosniff");
    },
  );

  test("serves a file that another tool put in the bucket", async () => {
    await env.ASSET_BUCKET.put("foreign.png", "png", { customMetadata: { "odd name": "x", note: "line\nbreak" } });
    const { status, headers } = await files.request("foreign.png", {}, "HEAD");
    expect([status, headers.get("Content-Type"), headers.get("x-meta-note")]).toEqual([
      200,
      "image/png",
      "line%0Abreak",
    ]);
  });
});

describe("a range", () => {
  test.for([
    ["bytes=2-", 206, "bytes 2-9/10", "23456789"],
    ["bytes=0-0", 206, "bytes 0-0/10", "0"],
    ["bytes=0-", 206, "bytes 0-9/10", TEN],
    ["bytes=9-9", 206, "bytes 9-9/10", "9"],
    ["bytes=7-99999999999999999999999", 206, "bytes 7-9/10", "789"],
    ["bytes=-3", 206, "bytes 7-9/10", "789"],
    ["bytes=-99999999999999999999999", 206, "bytes 0-9/10", TEN],
    ["BYTES=1-2, ,50-60", 206, "bytes 1-2/10", "12"],
    ["bytes=0-1,4-5", 200, null, TEN],
    ["bytes=5-2", 200, null, TEN],
    ["bytes=-", 200, null, TEN],
    ["bytes=a-b", 200, null, TEN],
    ["lines=1-2", 200, null, TEN],
  ])("%s gets %i", async ([Range, status, contentRange, text]) => {
    const response = await files.request("ten.txt", { Range });
    expect([response.status, response.headers.get("Content-Range")]).toEqual([status, contentRange]);
    expect([await textOf(response), response.headers.get("Content-Length")]).toEqual([text, String(text.length)]);
  });

  test.for(["bytes=10-", "bytes=99-", "bytes=-0", "bytes=20-30,40-", `bytes=${"9".repeat(400)}-`])(
    "outside the file gets 416 (%#)",
    async (Range) => {
      const response = await files.request("ten.txt", { Range });
      expect([response.status, response.headers.get("Content-Range")]).toEqual([416, "bytes */10"]);
    },
  );

  test("of an empty file, or in a HEAD", async () => {
    expect((await files.request("empty.bin", { Range: "bytes=0-" })).headers.get("Content-Range")).toBe("bytes */0");
    const suffix = await files.request("empty.bin", { Range: "bytes=-5" });
    expect([suffix.status, await textOf(suffix)]).toEqual([200, ""]);
    expect((await files.request("ten.txt", { Range: "bytes=2-" }, "HEAD")).status).toBe(200);
  });

  test("applies only while If-Range names this version", async () => {
    const answer = async (ifRange, Range = "bytes=8-") => {
      const response = await files.request("ten.txt", { Range, "If-Range": ifRange });
      return [response.status, await textOf(response)];
    };
    for (const current of [etag, modified]) expect(await answer(current)).toEqual([206, "89"]);
    for (const stale of ['"old"', `W/${etag}`, shifted(-1), shifted(1)])
      expect(await answer(stale)).toEqual([200, TEN]);
    expect(await answer('"old"', "bytes=99-")).toEqual([200, TEN]);
  });

  test("never mixes two versions of a file that is replaced as it is opened", async () => {
    await files.put("racing.txt", TEN);
    const replaceAfter = async (real, ...args) => {
      const object = await real(...args);
      await env.ASSET_BUCKET.put("racing.txt", "short");
      return object;
    };
    const racing = await filesGateway({ bucket: { get: replaceAfter } });
    expect((await racing.request("racing.txt", { Range: "bytes=1-8,50-" })).status).toBe(503);
  });

  test("of any spelling gets exactly the bytes that Content-Range names", async () => {
    const number = fc.oneof(fc.constant(""), fc.nat(14).map(String), fc.bigInt(0n, 10n ** 25n).map(String));
    const spec = fc.tuple(number, number).map((ends) => ends.join("-"));
    const lists = fc.array(spec, { minLength: 1, maxLength: 3 }).map((specs) => specs.join(", "));
    const anyRange = fc.oneof(lists, lists, fc.stringMatching(/^[\d, =e.+x-]{0,12}$/));
    const check = async (specs) => {
      const response = await files.request("ten.txt", { Range: `bytes=${specs}` });
      const [, first = 0, last = 9] = /^bytes (\d+)-(\d+)\/10$/.exec(response.headers.get("Content-Range")) ?? [];
      const text = await textOf(response);
      expect([200, 206, 416]).toContain(response.status);
      if (response.status !== 416) expect(text).toBe(TEN.slice(Number(first), Number(last) + 1));
      const [, from, to] = /^(\d)-(\d+)$/.exec(specs) ?? [];
      if (Number(from) <= Number(to)) expect([response.status, text]).toEqual([206, TEN.slice(from, Number(to) + 1)]);
    };
    await fc.assert(fc.asyncProperty(anyRange, check), { seed: 9110, numRuns: 150 });
  });
});

describe("a condition", () => {
  const obsolete = { rfc850: "Friday, 01-Jan-49 00:00:00 GMT", asctime: "Fri Jan  1 00:00:00 2049" };

  test.for([
    ["the same tag", () => ({ "If-None-Match": etag }), 304],
    ["a weak tag in a list", () => ({ "If-None-Match": `"a,b", W/${etag}` }), 304],
    ["another tag", () => ({ "If-None-Match": '"other"' }), 200],
    ["an unquoted tag", () => ({ "If-None-Match": "unquoted" }), 200],
    ["the same time", () => ({ "If-Modified-Since": modified }), 304],
    ["an earlier time", () => ({ "If-Modified-Since": shifted(-1) }), 200],
    ["an RFC 850 time", () => ({ "If-Modified-Since": obsolete.rfc850 }), 304],
    ["an asctime time", () => ({ "If-Modified-Since": obsolete.asctime }), 304],
    ["a malformed time", () => ({ "If-Modified-Since": "2049" }), 200],
    ["a tag that overrules a time", () => ({ "If-None-Match": '"other"', "If-Modified-Since": modified }), 200],
    ["a tag that comes before a range", () => ({ "If-None-Match": etag, Range: "bytes=99-" }), 304],
    ["If-Match of this version", () => ({ "If-Match": `"x", ${etag}` }), 200],
    ["If-Match of any version", () => ({ "If-Match": "*" }), 200],
    ["If-Match of a weak tag", () => ({ "If-Match": `W/${etag}` }), 412],
    ["If-Match before If-None-Match", () => ({ "If-Match": '"x"', "If-None-Match": etag }), 412],
    ["If-Unmodified-Since the same time", () => ({ "If-Unmodified-Since": modified }), 200],
    ["If-Unmodified-Since an earlier time", () => ({ "If-Unmodified-Since": shifted(-1) }), 412],
    ["If-Match that overrules a time", () => ({ "If-Match": etag, "If-Unmodified-Since": shifted(-1) }), 200],
  ])("with %s", async ([, headers, status]) => {
    for (const method of ["GET", "HEAD"]) {
      const response = await files.request("ten.txt", headers(), method);
      expect(response.status).toBe(status);
      if (status === 304) expect([response.headers.get("ETag"), response.body]).toEqual([etag, null]);
      await response.bytes();
    }
  });
});

describe("a keyed download", () => {
  test("needs a key with assets:read", async () => {
    expect(await files.send("GET", "/assets/ten.txt")).toMatchObject({ status: 401, body: { error: "Unauthorized" } });
    const { key } = await files.issueKey({ scopes: ["marketplace:*"] });
    const refused = await files.send("GET", "/assets/ten.txt", undefined, { "X-API-Key": key });
    expect([refused.status, refused.body.error]).toEqual([403, expect.stringContaining("assets:read")]);
  });

  test("draws on the same rate limit as a tool call", async () => {
    const { key } = await files.issueKey({ rate_limit: { requests: 2, seconds: 3600 } });
    expect((await files.rpc(key, "tools/list")).status).toBe(200);
    expect((await files.request("ten.txt", { "X-API-Key": key }, "HEAD")).status).toBe(200);
    expect((await files.request("ten.txt", { "X-API-Key": key })).status).toBe(429);
  });

  test("is refused to a page of another origin, and to other methods", async () => {
    expect((await files.request("ten.txt", { Origin: "https://other.example" })).status).toBe(403);
    expect((await files.request("ten.txt", {}, "DELETE")).status).toBe(405);
    expect((await files.request("ten.txt", {}, "PUT")).status).toBe(403);
  });

  test.for([{ env: { ASSET_BUCKET: undefined } }, { bucket: { get: outage } }])(
    "gets a 503 that names the bucket when it is missing or down (%#)",
    async (options) => {
      const response = await (await filesGateway(options)).request("ten.txt");
      expect([response.status, await response.text()]).toEqual([503, expect.stringContaining("ASSET_BUCKET")]);
    },
  );
});
