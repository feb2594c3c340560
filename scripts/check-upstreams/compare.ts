// Asks a server the same things directly and through the gateway, and finds where the answers differ.
import { isDeepStrictEqual } from "node:util";
import type { Client } from "@modelcontextprotocol/client";
import type { RealServer } from "./servers.ts";

export interface Comparison {
  what: string;
  isListing: boolean;
  difference?: string;
  /** The gateway added the structured result as text, since the server's text lacks some of it. */
  gainedJson?: boolean;
}

export interface Clients {
  direct: Client;
  gateway: Client;
  /** Of the pack that lists schemas as they are written. */
  original: Client;
}

/** About one hop or one era, or (`execution`) about tasks, which the gateway does not offer. */
const NOT_COMPARED = /^(resultType|ttlMs|cacheScope|execution|io\.modelcontextprotocol\/.*)$/;
const CLOCK_TIME = /\d{1,2}:\d\d:\d\d\s?[AP]M/g;

/** Without the gateway's prefixes, the time of day, and fields that only state their default. */
function plain(value: unknown, pack: string): unknown {
  const text = JSON.stringify(value, (key, child) => {
    if (NOT_COMPARED.test(key) || (key === "isError" && !child)) return undefined;
    if (key === "blob" && typeof child === "string") return Buffer.from(child, "base64").toString("latin1");
    return child;
  });
  const unprefixed = text.replaceAll(`"${pack}+`, '"').replaceAll(`"ui://${pack}+`, '"ui://');
  return JSON.parse(unprefixed.replace(CLOCK_TIME, "TIME"), (key, child) =>
    /^(_meta|annotations|arguments|properties)$/.test(key) && Object.keys(Object(child)).length === 0
      ? undefined
      : child,
  );
}

function firstDifference(expected: unknown, found: unknown, path = ""): string | undefined {
  if (isDeepStrictEqual(expected, found)) return undefined;
  if (typeof expected !== "object" || typeof found !== "object" || !expected || !found) {
    const show = (value: unknown): string => String(JSON.stringify(value)).slice(0, 120);
    return `${path}: ${show(expected)} directly, ${show(found)} through the gateway`;
  }
  return Object.keys({ ...expected, ...found })
    .map((key) => firstDifference(Reflect.get(expected, key), Reflect.get(found, key), `${path}/${key}`))
    .find(Boolean);
}

export async function compare(server: RealServer, { direct, gateway, original }: Clients): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  function record(what: string, isListing: boolean, expected: unknown, found: unknown, pack = server.name): void {
    comparisons.push({ what, isListing, difference: firstDifference(plain(expected, pack), plain(found, pack)) });
  }
  function recordList(kind: string, expected: object[], found: object[], pack?: string): void {
    const unnamed = (item?: object): unknown =>
      item && /tool|prompt/.test(kind) ? { ...item, name: "" } : (item ?? null);
    for (let index = 0; index < Math.max(expected.length, found.length); index += 1) {
      const name = Object(expected[index] ?? found[index]).name;
      record(`${kind} ${name}`, true, unnamed(expected[index]), unnamed(found[index]), pack);
    }
  }
  /** A failure of the direct client is thrown, so that two failures cannot pass for agreement. */
  async function recordResult<Result>(what: string, ask: (client: Client, isDirect: boolean) => Promise<Result>) {
    const expected = await ask(direct, true);
    const found = await ask(gateway, false).catch((error: Error) => ({ failure: error.message }));
    const { content = [], structuredContent } = Object(found);
    const gainedJson =
      content.length > Object(expected).content?.length && content.at(-1).text === JSON.stringify(structuredContent);
    record(what, false, expected, gainedJson ? { ...found, content: content.slice(0, -1) } : found);
    Object.assign(comparisons.at(-1) ?? {}, { gainedJson });
    return [expected, found];
  }

  const has = direct.getServerCapabilities() ?? {};
  const [{ tools }, { tools: offered }] = [await direct.listTools(), await gateway.listTools()];
  // The gateway leaves the root of an output schema open, so that a result can say that it was cut.
  const opened = tools.map(({ outputSchema, ...tool }, index) => ({
    ...tool,
    outputSchema: outputSchema && { ...outputSchema, additionalProperties: undefined },
    // A name that cannot be spelt portably becomes the title.
    title: tool.title ?? (offered[index]?.title === tool.name ? tool.name : undefined),
  }));
  recordList("tool", opened, (await original.listTools()).tools, `${server.name}-original`);
  const resources = has.resources ? (await direct.listResources()).resources : [];
  const offeredResources = (await gateway.listResources()).resources;
  recordList("resource", resources, offeredResources);
  const templates = has.resources ? (await direct.listResourceTemplates()).resourceTemplates : [];
  recordList("template", templates, (await gateway.listResourceTemplates()).resourceTemplates);
  const prompts = has.prompts ? (await direct.listPrompts()).prompts : [];
  const offeredPrompts = (await gateway.listPrompts()).prompts;
  recordList("prompt", prompts, offeredPrompts);

  const uris = new Map((server.uris ?? []).map((uri) => [uri, `${server.name}+${uri}`]));
  for (const [index, { uri }] of resources.entries()) uris.set(uri, offeredResources[index]?.uri ?? "");
  const renamed = (name: string, own: { name: string }[], theirs: { name: string }[]): string =>
    theirs[own.findIndex((item) => item.name === name)]?.name ?? "";
  for (const [name, args, outcome] of server.calls) {
    const results = await recordResult(`call ${name}`, (client, isDirect) =>
      client.callTool({ name: isDirect ? name : renamed(name, tools, offered), arguments: args }),
    );
    if (Boolean(Object(results[0]).isError) !== (outcome === "fails")) {
      throw new Error(
        `${name} did not do as expected when called directly: ${JSON.stringify(results[0]).slice(0, 300)}`,
      );
    }
    const [blocks = [], relinked = []] = results.map((result) => Object(result).content);
    for (const [index, { type, uri }] of blocks.entries())
      if (type === "resource_link") uris.set(uri, relinked[index]?.uri);
  }
  for (const [name, args] of server.prompts ?? []) {
    await recordResult(`get ${name}`, (client, isDirect) =>
      client.getPrompt({ name: isDirect ? name : renamed(name, prompts, offeredPrompts), arguments: args }),
    );
  }
  for (const [uri, publicUri] of uris) {
    await recordResult(`read ${uri}`, (client, isDirect) => client.readResource({ uri: isDirect ? uri : publicUri }));
  }
  return comparisons;
}
