import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assetPath, encodePath } from "../../src/platform/files/path.ts";
import { advanceClock } from "../support/clock.ts";
import { testGateway } from "../support/gateway.ts";
import { chunked, filesGateway, MIB, patterned, putRequest, stored, textOf } from "./support.ts";

const SECRET = "the private text";

const files = await filesGateway();
await files.put("private/a/secret.txt", SECRET);
await files.put("Private/secret.txt", SECRET);
await files.put("private/other.txt", "other");

describe("a path", () => {
  test.for(["a b.txt", "crêpe/menü.txt", "100%.txt", "a%20b.txt", "a%2Fb", "q?x=1#y+z&.txt", "it's (1)*", "日本/🙂"])(
    "%s names its own file, by key and by link",
    async (path) => {
      expect(await files.put(path, path)).toMatchObject({ path });
      expect(await textOf(await files.request(encodePath(path)))).toBe(path);
      expect(await textOf(await files.fetch(await files.link(path)))).toBe(path);
    },
  );

  test("may have a bare %, or accents spelled as macOS spells them", async () => {
    await files.put("50% off é.txt".normalize("NFD"), "sale");
    expect(await textOf(await files.request("50% off é.txt"))).toBe("sale");
    expect(await textOf(await files.request("50% off é.txt".normalize("NFD")))).toBe("sale");
  });

  test.for(["a//b", "a/", "a%2F..%2Fb", "a%5Cb", "a%00b", "%ff"])("%s is refused with the rule", async (path) => {
    const response = await files.request(path);
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringMatching(/path/)]);
  });

  test("is limited to 1024 bytes", async () => {
    await files.put("é".repeat(512), "fits");
    for (const long of [`${"é".repeat(512)}x`, "x".repeat(10_000)]) {
      expect(await (await files.tryPut(long, "x")).json()).toEqual({ error: "A path is limited to 1024 bytes." });
    }
  });

  test("of any characters is stored and served whole, or refused", async () => {
    const unit = fc.oneof(
      fc.constantFrom(..."/%. ?#+\\2Fé"),
      fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
    );
    const check = async (name) => {
      const path = `any/${name}`;
      const link = await files.admin("POST", "asset-links", { path });
      expect(link.status).toBe(assetPath.safeParse(path).success ? 200 : 400);
      if (link.status === 400) return;
      await files.put(path, path);
      expect(await textOf(await files.fetch(link.body.url))).toBe(path);
    };
    await fc.assert(fc.asyncProperty(fc.string({ unit, maxLength: 8 }), check), { seed: 3986, numRuns: 80 });
  });
});

describe("private/", () => {
  test("refuses a key alike whether or not the file exists", async () => {
    for (const path of ["private/a/secret.txt", "private/absent", "Private/secret.txt", "%70rivate%2Fa/secret.txt"]) {
      const response = await files.request(path);
      expect([response.status, await response.text()]).toEqual([403, expect.stringContaining("signed link")]);
    }
  });

  test("is out of a key's reach however the path is spelled", async () => {
    const spelling = (character) => {
      const hex = character.charCodeAt(0).toString(16);
      const plain = { weight: 12, arbitrary: fc.constant(character) };
      const detours = character === "/" ? ["//", "/./", "/x/../", "\\", "%5c", "%2f.%2f", "/x/%2e%2e/"] : [];
      return fc.oneof(plain, fc.constantFrom(`%${hex}`, `%25${hex}`, character.toUpperCase(), ...detours));
    };
    const start = fc.constantFrom("", "", "/", "./", "x/../", "x%2f..%2f", "%2f", "../assets/", "%20");
    const spelled = fc.tuple(start, ...[..."private/a/secret.txt"].map(spelling)).map((parts) => parts.join(""));
    const check = async (path) => {
      expect([400, 403, 404]).toContain((await files.request(path)).status);
      const read = await files.rpc(files.key, "resources/read", { uri: `assets:///${path}` });
      expect(read.body.error.message).toMatch(/not found/i);
    };
    await fc.assert(fc.asyncProperty(spelled, check), { seed: 1, numRuns: 120 });
  });
});

describe("a download link", () => {
  test("needs no key, takes ranges, and works from any page", async () => {
    const url = await files.link("private/a/secret.txt");
    const part = await testGateway().fetch(url, { headers: { Range: "bytes=4-10", Origin: "https://other.example" } });
    expect([part.status, await textOf(part)]).toEqual([206, "private"]);
    expect(part.headers.get("Access-Control-Allow-Origin")).toBe("*");
    expect(part.headers.get("Cache-Control")).toMatch(/^private/);
    expect((await files.fetch(url, { method: "HEAD" })).headers.get("Content-Length")).toBe("16");
  });

  test("ends when it expires", async () => {
    const url = await files.link("private/other.txt", { expires_in: 60 });
    advanceClock(30_000);
    expect((await files.fetch(url, { method: "HEAD" })).status).toBe(200);
    advanceClock(31_000);
    expect(await files.send("GET", url)).toMatchObject({ status: 403, text: expect.stringContaining("expired at") });
  });

  test("is good for one path, one method and one gateway", async () => {
    const url = await files.link("private/other.txt");
    expect((await files.fetch(url.replace("other.txt", "a/secret.txt"))).status).toBe(403);
    expect((await files.fetch(url, putRequest("overwritten"))).status).toBe(403);
    expect((await files.fetch(await files.link("private/other.txt", { method: "PUT" }))).status).toBe(403);
    expect((await testGateway({ env: { ADMIN_SECRET: "x".repeat(32) } }).fetch(url)).status).toBe(403);
    expect(await stored("private/other.txt")).toBe("other");
  });

  test("with any value changed is refused", async () => {
    const genuine = await files.link("private/a/secret.txt");
    const field = fc.constantFrom("expires", "signature", "max_bytes");
    const check = async (name, at, removed, inserted) => {
      const url = new URL(genuine);
      const before = url.searchParams.get(name);
      const after = (before ?? "").slice(0, at) + inserted + (before ?? "").slice(at + removed);
      fc.pre(after !== before);
      url.searchParams.set(name, after);
      expect((await files.fetch(url.href)).status).toBe(403);
    };
    const inserted = fc.string({ unit: "binary", maxLength: 2 });
    await fc.assert(fc.asyncProperty(field, fc.nat(43), fc.nat(3), inserted, check), { seed: 2104, numRuns: 200 });
  });

  test.for([
    [1, 200],
    [2_592_000, 200],
    [2_592_001, 400],
    [1e15, 400],
    [0, 400],
  ])("that lasts %i seconds gets %i", async ([expires_in, status]) => {
    expect((await files.admin("POST", "asset-links", { path: "x", expires_in })).status).toBe(status);
  });

  test("starts with PUBLIC_URL, and is audited without its signature", async () => {
    const hosted = await filesGateway({ env: { PUBLIC_URL: "https://files.example" } });
    const url = new URL(await hosted.link("audited.txt"));
    expect(url.origin).toBe("https://files.example");
    const audit = await hosted.admin("GET", "audit?subject=audited.txt");
    expect(audit.text).toContain("asset.link");
    expect(audit.text).not.toContain(url.searchParams.get("signature"));
  });
});

describe("an upload link", () => {
  test("stores a file from any page", async () => {
    const url = await files.link("private/in/report.csv", { method: "PUT" });
    const asking = { Origin: "https://other.example", "Access-Control-Request-Headers": "content-type" };
    const preflight = await files.fetch(url, { method: "OPTIONS", headers: asking });
    expect(preflight.headers.get("Access-Control-Allow-Methods")).toContain("PUT");
    expect((await files.fetch(url, putRequest("a,b", { Origin: asking.Origin }))).status).toBe(201);
    expect(await stored("private/in/report.csv")).toBe("a,b");
  });

  test.for([
    ["of known length", (bytes) => bytes],
    ["in chunks", chunked],
  ])("takes no more than its size, %s", async ([, asBody]) => {
    const url = await files.link("private/in/sized", { method: "PUT", max_bytes: 5 });
    expect((await files.fetch(url, putRequest(asBody("12345")))).status).toBe(201);
    for (const body of ["123456", patterned(9 * MIB)]) {
      const response = await files.fetch(url, putRequest(asBody(body)));
      expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("5 bytes")]);
    }
    expect((await files.fetch(url.replace("max_bytes=5", "max_bytes=9"), putRequest("123456"))).status).toBe(403);
    expect(await stored("private/in/sized")).toBe("12345");
  });
});
