import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { defineTool } from "../../src/library.ts";
import { listPublicAssets } from "../../src/platform/files/list.ts";
import { outage } from "../support/gateway.ts";
import { addBusiness } from "../support/listings.ts";
import { filesGateway, patterned, putRequest, sha256, stored, textOf } from "./support.ts";

const files = await filesGateway();

const read = async (path) => (await files.modern(files.key, "resources/read", { uri: `assets:///${path}` })).body;
const fill = (prefix, count) =>
  Promise.all(Array.from({ length: count }, (_, n) => env.ASSET_BUCKET.put(`${prefix}${n}`, "x")));

describe("a file as a resource", () => {
  test("is text if it is UTF-8, and a blob otherwise", async () => {
    await files.put("a é%.md", "\uFEFF# Crêpes");
    await files.put("legacy.txt", Uint8Array.of(0xe9));
    await files.put("empty.txt", "");
    expect((await read("a%20%C3%A9%25.md")).result.contents).toEqual([
      { uri: "assets:///a%20%C3%A9%25.md", mimeType: "text/markdown", text: "\uFEFF# Crêpes" },
    ]);
    expect((await read("legacy.txt")).result.contents[0].blob).toBe("6Q==");
    expect((await read("empty.txt")).result.contents[0].text).toBe("");
    expect((await read("absent.txt")).error.message).toMatch(/not found/i);
  });

  test.for([
    ["limit.txt", 64_000, "text"],
    ["limit.png", 256 * 1024, "blob"],
  ])("%s is inline up to %i bytes, and then a link", async ([path, limit, field]) => {
    await files.put(path, "x".repeat(limit));
    const [inline] = (await read(path)).result.contents;
    expect(field === "blob" ? atob(inline.blob) : inline.text).toHaveLength(limit);

    const bytes = patterned(limit + 1);
    await files.put(path, bytes);
    const [linked] = (await read(path)).result.contents;
    expect(linked.mimeType).toBe("text/uri-list");
    const download = await files.fetch(linked.text.split("\r\n")[1]);
    expect(await sha256(await download.bytes())).toBe(await sha256(bytes));
  });

  test("needs assets:read", async () => {
    const { key } = await files.issueKey({ scopes: ["marketplace:*"] });
    expect((await files.rpc(key, "resources/list")).text).not.toContain("assets:///");
    expect((await files.rpc(key, "resources/read", { uri: "assets:///empty.txt" })).text).toContain("assets:read");
  });

  test("is listed and completed, and nothing private shows, not even in a cursor", async () => {
    await Promise.all([fill("Private/hidden", 110), fill("private/hidden", 210), fill("private0", 1), fill("z/", 120)]);
    await files.put("guide.txt", "x", { "X-Meta-Title": "The%20guide" });
    const listed = [];
    let cursor = "";
    do {
      const reply = await files.rpc(files.key, "resources/list", { cursor });
      expect(reply.text).not.toContain("hidden");
      listed.push(...reply.body.result.resources);
      cursor = reply.body.result.nextCursor;
    } while (cursor);
    expect(listed.filter(({ name }) => /^(z\/|private0)/.test(name))).toHaveLength(121);
    expect(listed).toContainEqual({
      uri: "assets:///guide.txt",
      name: "guide.txt",
      title: "The guide",
      mimeType: "text/plain",
      size: 1,
    });

    const ref = { type: "ref/resource", uri: "assets:///{+path}" };
    const complete = async (value) =>
      (await files.rpc(files.key, "completion/complete", { ref, argument: { name: "path", value } })).body.result
        .completion;
    expect((await complete("priv")).values).toEqual(["private00"]);
    expect((await complete("private/h")).values).toEqual([]);
    expect((await complete("z/")).hasMore).toBe(true);
  });

  test("is paged so that a made-up cursor tells nothing of private names", async () => {
    await Promise.all([fill("private/zebra", 3), fill("z/", 120)]);
    const after = async (cursor) => (await listPublicAssets({ env }, { cursor })).items.map(({ path }) => path);
    expect(await after("private/ze")).toEqual(await after("private/zf"));
  });

  test("is simply absent from a gateway with no bucket", async () => {
    const bare = await filesGateway({ env: { ASSET_BUCKET: undefined } });
    const { resources } = (await bare.rpc(bare.key, "resources/list")).body.result;
    expect(resources.map(({ uri }) => uri)).toEqual(["marketplace://sectors"]);
  });
});

test("a handler can sign an upload link", async () => {
  const dropBox = defineTool({
    name: "drop_box",
    description: "Gives a link to upload to.",
    input: z.object({}),
    handler: (_args, { assets }) => assets.link("private/inbox/note.txt", { method: "PUT", expires_in: 60 }),
  });
  const own = await filesGateway({ packs: [{ name: "inbox", tools: [dropBox] }] });
  await own.fetch((await own.call(own.key, "drop_box", {})).structuredContent.url, putRequest("hello"));
  expect(await stored("private/inbox/note.txt")).toBe("hello");
});

describe("match_buyer", () => {
  const match = (gateway, profile_id) => gateway.call(gateway.key, "match_buyer", { profile_id });

  test("gives the business's own files as links, in both forms of its result", async () => {
    const id = await addBusiness(files, { name: "Zorblatt Motors" });
    await files.put(`private/businesses/${id}/photos/lot é.txt`, "the lot");
    await files.put(`private/businesses/${id}0/another.txt`, "not theirs");
    const { structuredContent, content } = await match(files, id);
    expect(structuredContent.files).toMatchObject([{ name: "photos/lot é.txt", size: 7 }]);
    expect(JSON.parse(content[0].text)).toEqual(structuredContent);
    expect(await textOf(await files.fetch(structuredContent.files[0].url))).toBe("the lot");
    expect((await match(files, id)).structuredContent).toMatchObject({ fee_cents: 0, files: [{ size: 7 }] });
  });

  test("gives up to 100 files, however R2 pages them, and says when there are more", async () => {
    const shortPages = await filesGateway({
      bucket: { list: (real, options) => real({ ...options, limit: Math.min(options.limit, 30) }) },
    });
    const id = await addBusiness(files, { name: "Wumpus Motors" });
    const summary = async () => {
      const { structuredContent } = await match(shortPages, id);
      return [structuredContent.files.length, structuredContent.more_files];
    };
    await fill(`private/businesses/${id}/`, 100);
    expect(await summary()).toEqual([100, undefined]);
    await fill(`private/businesses/${id}/more`, 1);
    expect(await summary()).toEqual([100, true]);
  });

  test("costs nothing when the files cannot be listed, and works with no bucket", async () => {
    const id = await addBusiness(files, { name: "Quillmoon Motors" });
    const failed = await match(await filesGateway({ bucket: { list: outage } }), id);
    expect(failed.isError).toBe(true);
    expect(JSON.stringify(failed) + (await files.admin("GET", "charges")).text).not.toContain("Quillmoon");

    const { structuredContent } = await match(await filesGateway({ env: { ASSET_BUCKET: undefined } }), id);
    expect([structuredContent.business_name, structuredContent.files]).toEqual(["Quillmoon Motors", undefined]);
  });
});
