import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { ADMIN, chunked, digest, filesGateway, MIB, patterned, putRequest, sha256, stored } from "./support.ts";

const files = await filesGateway();

const storedSha256 = async (path) => sha256(await (await env.ASSET_BUCKET.get(path)).bytes());

describe("an upload", () => {
  test("keeps its headers, checksum and metadata", async () => {
    const given = {
      "Content-Type": "text/x-menu",
      "Content-Disposition": "attachment",
      "Content-Language": "fr",
      "X-Checksum-SHA256": await sha256("menu"),
      "X-Meta-Title": "Cr%C3%AApes",
    };
    const asset = await files.put("menu", "menu", given);
    expect(asset).toMatchObject({ size: 4, sha256: given["X-Checksum-SHA256"] });
    expect(asset.metadata).toEqual({ title: "Crêpes" });
    expect((await files.admin("GET", "assets?prefix=menu")).body).toEqual({ assets: [asset] });
    const { headers } = await files.request("menu", {}, "HEAD");
    for (const [name, value] of Object.entries(given)) expect(headers.get(name)).toBe(value);
  });

  test("gets its type from its name when curl gives none, and refuses a form", async () => {
    const curlDefault = { "Content-Type": "application/x-www-form-urlencoded" };
    expect((await files.put("a.PDF", "x", curlDefault)).content_type).toBe("application/pdf");
    expect((await files.put("a.constructor", "x")).content_type).toBe("application/octet-stream");
    expect((await files.tryPut("form", "x", { "Content-Type": "multipart/form-data; boundary=x" })).status).toBe(415);
  });

  test.for([0, 5, 8 * MIB - 1, 8 * MIB, 16 * MIB + 1])(
    "of %i bytes and unknown length is stored whole",
    async (size) => {
      const bytes = patterned(size);
      const asset = await files.put("chunked.bin", chunked(bytes), { "X-Checksum-SHA256": await sha256(bytes) });
      expect(asset).toMatchObject({ size, sha256: await sha256(bytes) });
      expect(await storedSha256("chunked.bin")).toBe(asset.sha256);
    },
  );

  test.for([
    ["X-Checksum-SHA256", sha256],
    ["Content-Digest", async (text) => `sha-256=:${(await digest("SHA-256", text)).toBase64()}:`],
    ["Content-MD5", async (text) => (await digest("MD5", text)).toBase64()],
  ])("that fails its %s leaves the earlier file", async ([header, checksumOf]) => {
    const headers = { [header]: await checksumOf("earlier") };
    await files.put("kept.txt", "earlier", headers);
    for (const body of ["damaged", chunked("damaged"), chunked(patterned(9 * MIB))]) {
      const response = await files.tryPut("kept.txt", body, headers);
      expect([response.status, await response.text()]).toEqual([400, expect.stringContaining("checksum")]);
    }
    expect(await (await files.tryPut("kept.txt", "x", { [header]: "nonsense" })).text()).toContain(header);
    expect(await stored("kept.txt")).toBe("earlier");
  });

  test("that breaks off leaves the earlier file", async () => {
    await files.put("broken.txt", "earlier");
    const response = await files.tryPut("broken.txt", chunked(patterned(9 * MIB), new Error("Connection lost")));
    expect([response.ok, await stored("broken.txt")]).toEqual([false, "earlier"]);
  });

  test("heeds If-None-Match and If-Match", async () => {
    const { etag } = await files.put("once.txt", "first", { "If-None-Match": "*" });
    expect((await files.tryPut("once.txt", "second", { "If-None-Match": "*" })).status).toBe(412);
    await files.put("once.txt", "third", { "If-Match": etag });
    expect((await files.tryPut("once.txt", "fourth", { "If-Match": etag })).status).toBe(412);
    expect(await stored("once.txt")).toBe("third");
  });

  test.for([
    [2047, 201],
    [2048, 400],
    [20_000, 400],
  ])("with a metadata value of %i bytes gets %i", async ([length, status]) => {
    expect((await files.tryPut("meta", "x", { "X-Meta-A": "x".repeat(length) })).status).toBe(status);
  });

  test("cannot claim a checksum through its metadata", async () => {
    expect((await files.tryPut("meta", "x", { "X-Meta-edgewicket.sha256": "0".repeat(64) })).status).toBe(400);
  });

  test("needs the admin secret", async () => {
    const response = await files.tryPut("keyed", "x", { Authorization: `Bearer ${files.key}` });
    expect([response.status, await stored("keyed")]).toEqual([401, undefined]);
  });
});

describe("an upload in parts", () => {
  async function begin(path) {
    await files.put(path, "earlier");
    const { upload_id } = (await files.admin("POST", `asset-uploads/${path}`)).body;
    const address = `asset-uploads/${path}?upload_id=${encodeURIComponent(upload_id)}`;
    const tryPart = (number, body, headers) =>
      files.fetch(`/admin/api/${address}&part=${number}`, putRequest(body, { ...ADMIN, ...headers }));
    const part = async (...args) => (await (await tryPart(...args)).json()).etag;
    return { address, tryPart, part };
  }

  test("replaces the file only when it is completed, whatever the order of its parts", async () => {
    const { address, part } = await begin("parts.bin");
    const bytes = patterned(5 * MIB + 3);
    const last = await part(2, bytes.subarray(5 * MIB));
    const first = await part(1, chunked(bytes.subarray(0, 5 * MIB)));
    expect(await stored("parts.bin")).toBe("earlier");
    expect((await files.admin("POST", address, { etags: [first, last] })).body).toMatchObject({ size: bytes.length });
    expect(await storedSha256("parts.bin")).toBe(await sha256(bytes));
  });

  test("names what is wrong, and leaves the earlier file", async () => {
    const { address, part, tryPart } = await begin("failing.bin");
    const completed = async (etags) => (await files.admin("POST", address, { etags })).body.error;
    expect((await tryPart(1, "x", { "X-Checksum-SHA256": await sha256("y") })).status).toBe(400);
    expect(await completed(["unknown"])).toMatch(/never stored/);
    expect(await completed([await part(1, "small"), await part(2, "small")])).toMatch(/5 MiB/);
    expect((await files.admin("DELETE", address)).status).toBe(200);
    expect((await tryPart(1, "late")).status).toBe(404);
    expect(await stored("failing.bin")).toBe("earlier");
  });

  test("takes parts of up to 32 MiB, numbered up to 3200", async () => {
    const { tryPart } = await begin("limits.bin");
    const over = new Uint8Array(32 * MIB + 1);
    expect((await tryPart(3200, over.subarray(1))).status).toBe(200);
    for (const body of [over, chunked(over)]) expect((await tryPart(1, body)).status).toBe(413);
    expect((await tryPart(3201, "x")).status).toBe(400);
  });
});

test("the list pages through a prefix in order", async () => {
  const paths = ["paged/a", "paged/b c", "paged/d/é", "paged/e", "paged/f"];
  for (const path of [...paths, "pagedx"]) await files.put(path, "x");
  await env.ASSET_BUCKET.put("paged/d/", "");
  const seen = [];
  let cursor = "";
  do {
    const { body } = await files.admin("GET", `assets?prefix=paged/&limit=2&cursor=${encodeURIComponent(cursor)}`);
    expect(body.assets.length).toBeLessThanOrEqual(2);
    seen.push(...body.assets.map(({ path }) => path));
    cursor = body.next_cursor;
  } while (cursor);
  expect(seen).toEqual(paths);
});

test("a deleted file is gone, and the audit log has both changes", async () => {
  await files.put("doomed.txt", "x");
  expect((await files.admin("DELETE", "assets/doomed.txt")).status).toBe(200);
  expect((await files.request("doomed.txt")).status).toBe(404);
  expect((await files.admin("DELETE", "assets/doomed.txt")).status).toBe(404);
  expect((await files.admin("GET", "audit?subject=doomed.txt")).text).toMatch(/asset\.delete.*asset\.put/);
});
