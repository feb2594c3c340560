import { Hono } from "hono";
import { sha256Hex } from "../platform/digest.ts";
import type { AppEnv } from "../platform/runtime.ts";

const CONTENT_TYPES = { css: "text/css", svg: "image/svg+xml" };
type Extension = keyof typeof CONTENT_TYPES;

/** A stylesheet or icon that is part of the Worker. Nothing is computed until a page first needs it. */
export class StaticFile {
  readonly path: string;
  readonly #contentType: string;
  readonly #text: () => string;
  #version: string | undefined;

  constructor(name: `${string}.${Extension}`, text: () => string) {
    this.path = `/static/${name}`;
    this.#contentType = CONTENT_TYPES[name.split(".").at(-1) as Extension];
    this.#text = text;
  }

  /** Changes with the content, so that a browser can keep the file for good. */
  async url(): Promise<string> {
    return `${this.path}?v=${await this.#currentVersion()}`;
  }

  async response(askedVersion: string | undefined): Promise<Response> {
    // During a deploy a page from one version can ask the other for its file, and must not keep the answer.
    const isCurrent = askedVersion === (await this.#currentVersion());
    return new Response(this.#text(), {
      headers: {
        "Content-Type": `${this.#contentType}; charset=utf-8`,
        "Cache-Control": isCurrent ? "public, max-age=31536000, immutable" : "no-store",
        "X-Content-Type-Options": "nosniff",
      },
    });
  }

  async #currentVersion(): Promise<string> {
    this.#version ??= (await sha256Hex(this.#text())).slice(0, 12);
    return this.#version;
  }
}

export function staticRoutes(...files: StaticFile[]): Hono<AppEnv> {
  const routes = new Hono<AppEnv>();
  for (const file of files) routes.get(file.path, (c) => file.response(c.req.query("v")));
  return routes;
}
