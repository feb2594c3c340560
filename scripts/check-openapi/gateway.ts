// A real gateway in workerd, whose tools can be replaced, in front of a mock on loopback that records what it gets.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { build } from "esbuild";
import * as z from "zod";
import { ROOT } from "../../bench/bundle.ts";
import { Stage } from "../../bench/stage.ts";
import type { Received } from "./judge.ts";

const WORKER = `
import { createGateway, definePack, openApiTools } from "./src/library.ts";
export { Meter } from "./src/library.ts";
let gateway = createGateway({ packs: [] });
export default {
  async fetch(request, env, context) {
    if (!request.url.endsWith("/load")) return gateway.fetch(request, { ...env, API_KEY: "fictional" }, context);
    try {
      const tools = openApiTools(await request.json());
      gateway = createGateway({ packs: [definePack({ name: "api", tools })] });
      return Response.json(tools.map(({ name, title }) => ({ name, title })));
    } catch (error) {
      return new Response(error.message, { status: 400 });
    }
  },
};`;

export interface Harness {
  /** `path` is that of the server which the mock stands for. Rejects with the gateway's start-up error. */
  load(
    options: { document: object; allow?: string[]; headers: object },
    path: string,
  ): Promise<{ name: string; title: string }[]>;
  call(tool: string, json: string): Promise<{ error?: string; requests: Received[] }>;
  close(): Promise<void>;
}

export async function startHarness(): Promise<Harness> {
  const requests: Received[] = [];
  const mock = createServer({ maxHeaderSize: 1024 * 1024 }, async (request, response) => {
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    requests.push({ method: request.method ?? "", url: request.url ?? "", headers, body: await buffer(request) });
    response.writeHead(200, { "Content-Type": "application/json" }).end("{}");
  }).listen(0, "127.0.0.1");
  await once(mock, "listening");
  const { port } = z.object({ port: z.int() }).parse(mock.address());

  const { outputFiles } = await build({
    stdin: { contents: WORKER, resolveDir: ROOT },
    bundle: true,
    write: false,
    format: "esm",
    conditions: ["workerd", "worker"],
    external: ["cloudflare:*", "node:*"],
  });
  const folder = mkdtempSync(join(tmpdir(), "edgewicket-openapi-"));
  const stage = new Stage({ api: { modules: { "api.js": outputFiles[0]?.text ?? "" }, isGateway: true } }, folder);
  await stage.migrate("api");
  const key = await stage.issueKey("api", "check@example.com");
  const post = (path: string, body: string) =>
    stage.miniflare.dispatchFetch(`http://api.bench${path}`, { method: "POST", body, headers: { "X-API-Key": key } });

  return {
    async load(options, path) {
      const response = await post("/load", JSON.stringify({ ...options, baseUrl: `http://127.0.0.1:${port}${path}` }));
      const text = await response.text();
      assert(response.ok, text);
      return z.array(z.object({ name: z.string(), title: z.string() })).parse(JSON.parse(text));
    },
    async call(tool, json) {
      const response = await post(`/api/tools/${tool}`, json);
      const text = await response.text();
      return { error: response.ok ? undefined : text, requests: requests.splice(0) };
    },
    async close() {
      await stage.miniflare.dispose();
      mock.close();
      rmSync(folder, { recursive: true });
    },
  };
}
