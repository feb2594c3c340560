// Turns what the operator gave into a source's settings and sealed values. No error quotes a value or a URL.

import * as z from "zod";
import { validated } from "../../platform/body.ts";
import { randomId } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { credentialNeed } from "../credentials/need.ts";
import { httpOptionRules } from "../http/options.ts";
import { NoAddressError } from "../openapi/servers.ts";
import { isCredentialHeader, isSecret, placeholdersIn } from "../outbound.ts";
import { accessWith, readSecrets, SUPPLIED, sealSecrets, unopenable } from "./access.ts";
import { isUrl } from "./download.ts";
import type { NewSource, SourceChange } from "./protocol.ts";
import type { Source, SourceSecrets, SourceSettings, SourceTerms } from "./source.ts";
import type { Facts } from "./store.ts";
import { serversOf } from "./tools.ts";

const MAX_HEADERS = 20;
const DEFAULT_TERMS: SourceTerms = {
  allow: null,
  writes: false,
  price_cents: 0,
  prices: {},
  cache_seconds: 0,
  follow_redirects: [],
};

const refusal = (message: string): HttpError => new HttpError(400, message);

export function assertNameIsFree(catalog: Catalog, name: string): void {
  const isTaken =
    name === "server-card" ||
    catalog.packs.some((pack) => pack.name === name) ||
    catalog.scopes.some((scope) => scope.startsWith(`${name}:`)) ||
    catalog.declared("tools").some(({ item }) => item.name.startsWith(`${name}__`));
  if (isTaken) throw new HttpError(409, `The gateway's own code uses the name ${name}. Choose another.`);
}

/** `api` is absent for an MCP server. */
export async function draftSource(runtime: Runtime, given: NewSource, api?: Facts["api"]): Promise<Source> {
  const { name, mcp, oauth, headers = {} } = given;
  if (api && oauth) throw refusal("oauth is for MCP servers. For an API, put {credential} in a header.");
  if (!api && name.includes("_")) throw refusal("name: use - in place of _ for an MCP server");
  if (!api && given.base_url) throw refusal("base_url is for APIs. An MCP server has only its URL.");
  const kind = api ? "openapi" : "mcp";
  const base_url = api ? (given.base_url ?? documentsServer(api, headers)) : mcp;
  const settings = {
    ...DEFAULT_TERMS,
    kind,
    url: "",
    document: api?.document,
    header_names: [],
    takes_credential: false,
    oauth,
  } as const;
  const blank = { name, id: randomId("src"), sealed: "", settings: { ...settings, header_names: [] } };
  return changedSource(runtime, blank, { ...given, base_url, headers });
}

function documentsServer(api: NonNullable<Facts["api"]>, headers: Record<string, string>): string {
  let base: string;
  try {
    base = serversOf({ api }, undefined).base;
  } catch (error) {
    if (!(error instanceof NoAddressError)) throw error;
    // A relative server is relative to where the document is served.
    const relative =
      isUrl(api.document) && !/[{}]/.test(api.server ?? "") && URL.parse(api.server ?? "/", api.document);
    const ending = error.path && `, and end it with ${error.path}`;
    if (!relative) throw refusal(`The document names no full address; give --base-url${ending}.`);
    base = relative.origin + relative.pathname;
  }
  // Whoever serves the document would otherwise choose where the secrets go.
  if (
    Object.keys(headers).length > 0 &&
    isUrl(api.document) &&
    URL.parse(api.document)?.origin !== URL.parse(base)?.origin
  ) {
    throw refusal(
      `The document names a server on another origin. If the headers are meant for it, add --base-url ${base}`,
    );
  }
  return base;
}

export async function changedSource(runtime: Runtime, source: Source, change: SourceChange): Promise<Source> {
  const { settings: before } = source;
  const terms = Object.keys(DEFAULT_TERMS).map((key) => [key, Reflect.get(change, key)]);
  const settings: SourceSettings = {
    ...before,
    ...Object.fromEntries(terms.filter(([, value]) => value !== undefined)),
  };
  checkRedirects(settings);
  if (change.base_url === undefined && change.headers === undefined) return { ...source, settings };

  const earlier = await readSecrets(runtime, source);
  const headers = change.headers ?? earlier?.headers;
  if (!headers) throw unopenable(source);
  const secrets: SourceSecrets = { headers: checkedHeaders(headers), query: earlier?.query };
  if (change.base_url !== undefined) {
    const url = checkedUrl(change.base_url, settings.kind);
    if (!change.headers && before.header_names.length > 0 && url.origin !== new URL(before.url).origin) {
      throw refusal("The headers were given for another origin. Give them again with the new address.");
    }
    settings.url = url.origin + (settings.kind === "mcp" ? url.pathname : url.pathname.replace(/\/+$/, ""));
    secrets.query = url.search || undefined;
  }
  try {
    settings.takes_credential = credentialNeed({ ...settings, headers: secrets.headers })?.kind === "value";
  } catch (error) {
    throw refusal(`${error instanceof Error ? error.message : error}.`);
  }
  if (settings.kind === "openapi") checkCredentialHeaders(accessWith(settings, secrets).headers);
  settings.header_names = Object.keys(secrets.headers);
  return { ...source, settings, sealed: await sealSecrets(runtime, secrets) };
}

/** No operation could be a tool with such a header. */
function checkCredentialHeaders(templates: Record<string, string>): void {
  for (const [name, template] of Object.entries(templates)) {
    if (isCredentialHeader(name) && !placeholdersIn(template).some(isSecret))
      throw refusal(`${name} is for a credential, and holds none. Give it one, or use another header.`);
  }
}

function checkRedirects({ kind, follow_redirects }: SourceSettings): void {
  if (kind === "mcp" && follow_redirects.length > 0) throw refusal("follow_redirects is for APIs, not MCP servers.");
  if (follow_redirects.some((origin) => origin.includes("{"))) throw refusal("follow_redirects: write each origin out");
  validated({ follow_redirects }, z.object({ follow_redirects: httpOptionRules.followRedirects }));
}

function checkedUrl(text: string, kind: SourceSettings["kind"]): URL {
  const url = isUrl(text) && !/[{}]/.test(text) ? URL.parse(text) : null;
  if (!url || url.username || url.password) {
    throw refusal("The address must start with https:// or http://, and hold no password or {placeholder}.");
  }
  if (kind === "openapi" && url.search)
    throw refusal("An API's base URL cannot have a query. Send its key in a header.");
  return url;
}

function checkedHeaders(headers: Record<string, string>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]) => [name, value.trim()] as const);
  if (entries.length > MAX_HEADERS) throw refusal(`A source is limited to ${MAX_HEADERS} headers.`);
  if (new Set(entries.map(([name]) => name.toLowerCase())).size < entries.length)
    throw refusal("A header is given twice.");
  for (const [name, value] of entries) {
    if (!/^[\w-]{1,100}$/.test(name)) throw refusal("A header's name can hold only letters, digits, _ and -.");
    if (/^(host|content-length)$/i.test(name)) throw refusal(`The gateway sets ${name} itself. Leave it out.`);
    if (!/^[ -~]+$/.test(value)) throw refusal(`The value of ${name} must be one line of ASCII, and not empty.`);
    if (/^(bearer|basic|token)$/i.test(value)) throw refusal(`${name} has a scheme but no token. Is a variable unset?`);
    // Only what follows a cookie's name is kept out of replies.
    if (/^cookie$/i.test(name) && value.split(";").some((part) => !/=|^\s*(\{credential\})?$/.test(part))) {
      throw refusal(`Write each cookie in ${name} as name=value.`);
    }
    const rest = value.split(SUPPLIED).filter((part) => !SUPPLIED.test(part));
    if (rest.some((part) => (/^cookie$/i.test(name) ? /[{}]/ : /\{[\w.]+\}/).test(part))) {
      throw refusal(`The only placeholders that ${name} can hold are {credential}, {builder_id} and {builder_email}.`);
    }
  }
  return Object.fromEntries(entries);
}
