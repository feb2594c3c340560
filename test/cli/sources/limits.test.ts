// The limit on a document that the CLI reads: at it, just over and far over.
import { once } from "node:events";
import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { compileSource } from "../../../src/cli/sources/upload.ts";

const MIB = 1024 * 1024;
const LIMIT = 128 * MIB;
const DOCUMENT = JSON.stringify({
  openapi: "3.1.0",
  servers: [{ url: "https://api.example" }],
  paths: { "/pets": { get: { operationId: "listPets" } } },
});

function* paddedTo(size) {
  yield DOCUMENT;
  const spaces = Buffer.alloc(MIB, " ");
  for (let left = size - DOCUMENT.length; left > 0; left -= MIB) yield spaces.subarray(0, Math.min(left, MIB));
}

test("a file is limited to 128 MiB", async () => {
  const folder = await mkdtemp(join(tmpdir(), "edgewicket-limits-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const file = join(folder, "pets.json");
  await writeFile(file, paddedTo(LIMIT));
  expect(JSON.stringify(await compileSource("pets", file, {}))).toContain("listPets");
  for (const size of [LIMIT + 1, LIMIT * 100]) {
    await truncate(file, size);
    await expect(compileSource("pets", file, {})).rejects.toThrow("pets.json: it is over the limit of 128 MiB");
  }
});

test("a download is limited to 128 MiB, and an endless one is not read on", async () => {
  const server = createServer(({ url }, response) => Readable.from(paddedTo(Number(url.slice(1)))).pipe(response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const compile = (size) => compileSource("pets", `http://127.0.0.1:${server.address().port}/${size}`, {});
  expect(JSON.stringify(await compile(LIMIT))).toContain("listPets");
  for (const size of [LIMIT + 1, Number.POSITIVE_INFINITY])
    await expect(compile(size)).rejects.toThrow("over the limit of 128 MiB");
});
