// An upstream's URIs as the gateway's callers see them, and which of them can be read.
import type { ContentBlock } from "@modelcontextprotocol/server";
import type { Resource, ResourceTemplate } from "../../tools/resource.ts";
import { matchesAny } from "../selection.ts";
import type { UpstreamOptions } from "./options.ts";

const WIDGET_SCHEME = "ui://";
/** A client opens these itself. */
const NOT_A_RESOURCE = /^(https?|data|mailto|tel):/i;
const DOT_SEGMENT = /(^|[/\\:]|%2f|%5c)(\.|%2e){2}([/\\?#]|%2f|%5c|$)/i;

/** The server may resolve `..`, which would lead from what is allowed to what is not. */
export function climbsOut(uri: string): boolean {
  return DOT_SEGMENT.test(uri.replace(/\s/g, ""));
}

export class Uris {
  readonly #prefix: string;
  readonly #allow?: readonly string[];
  #listed = new Set<string>();
  #templates: readonly ResourceTemplate[] = [];

  constructor({ name, prefix, allow }: UpstreamOptions) {
    this.#prefix = prefix === false ? "" : `${name}+`;
    // A pattern for tools' names, such as `*_read`, must not open URIs that the server does not list.
    this.#allow = allow?.filter((pattern) => pattern === "*" || pattern.includes(":"));
  }

  /** Clients show a widget only from a `ui://` URI, so there the prefix goes after the scheme. */
  toPublic(uri: string): string {
    if (!uri.startsWith(WIDGET_SCHEME)) return this.#prefix + uri;
    return WIDGET_SCHEME + this.#prefix + uri.slice(WIDGET_SCHEME.length);
  }

  /** It takes a widget's URI with the prefix in front too. */
  toUpstream(uri: string): string {
    const scheme = uri.startsWith(WIDGET_SCHEME + this.#prefix) ? WIDGET_SCHEME : "";
    return scheme + uri.slice(scheme.length + this.#prefix.length);
  }

  /** Records what the gateway lists. */
  offer(resources: readonly Resource[], templates: readonly ResourceTemplate[]): void {
    this.#listed = new Set(resources.map(({ uri }) => uri));
    this.#templates = templates;
  }

  isOffered(publicUri: string): boolean {
    return this.#listed.has(publicUri) || this.#templates.some((template) => template.match(publicUri));
  }

  /** For a URI of the upstream's that no list has. */
  isAllowed(uri: string): boolean {
    if (NOT_A_RESOURCE.test(uri.replace(/[^!-~]/g, "")) || climbsOut(uri)) return false;
    return this.#allow === undefined || matchesAny(this.#allow, uri);
  }

  /** Points a link or an embedded resource at the gateway's copy. Others, such as web pages, stay as they are. */
  relinked(block: ContentBlock): ContentBlock {
    if (block.type === "resource_link") {
      const uri = this.toPublic(block.uri);
      return this.isOffered(uri) || this.isAllowed(block.uri) ? { ...block, uri } : block;
    }
    if (block.type !== "resource") return block;
    const uri = this.toPublic(block.resource.uri);
    return this.isOffered(uri) ? { ...block, resource: { ...block.resource, uri } } : block;
  }
}
