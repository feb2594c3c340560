// The one place that decides what a key can see and reach.

import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { hasScope } from "../builders/keys/scopes.ts";
import { logFault } from "../platform/log.ts";
import type { Runtime } from "../platform/runtime.ts";
import { requireCredential } from "./credential.ts";
import { DeclarationError, ToolError } from "./errors.ts";
import { definePack, type Pack, type PackContents, type ToolSummary } from "./pack.ts";
import { loadForList, loadingContext, loadRemote } from "./remote-contents.ts";
import type { StoredPack, StoredPacks, Wanted } from "./stored-pack.ts";
import { summariesOf } from "./summaries.ts";
import { configured, scopeOfTool } from "./tool.ts";

export type Kind = keyof PackContents;
type Item<K extends Kind> = NonNullable<PackContents[K]>[number];

/** A tool, resource, template or prompt, with the pack that offers it and the scope that it needs. */
export interface CatalogEntry<K extends Kind> {
  item: Item<K>;
  pack: Pack;
  scope: string;
}

const KINDS: readonly Kind[] = ["tools", "resources", "resourceTemplates", "prompts"];

function idOf(item: Item<Kind>): string {
  if ("uriTemplate" in item) return item.uriTemplate;
  return "uri" in item ? item.uri : item.name;
}

function entriesIn<K extends Kind>(pack: Pack, contents: PackContents, kind: K): CatalogEntry<K>[] {
  const items: readonly Item<K>[] = contents[kind] ?? [];
  return items.map((item) => {
    const scope = "run" in item ? scopeOfTool(pack.name, item) : (item.scope ?? `${pack.name}:read`);
    return { item, pack, scope };
  });
}

const asPacks = new WeakMap<StoredPack, Pack>();

function packOf(stored: StoredPack): Pack {
  const known = asPacks.get(stored);
  if (known) return known;
  const pack = { name: stored.name, description: stored.description };
  requireCredential(pack, stored.credential);
  asPacks.set(stored, pack);
  return pack;
}

export class Catalog {
  readonly packs: readonly Pack[];
  readonly #declared: { [K in Kind]: Map<string, CatalogEntry<K>> };
  /** By URI. They can be read but are not listed, as a client finds them through their tools and a model has no use for them. */
  readonly #widgets = new Map<string, CatalogEntry<"resources">>();
  readonly #singlePacks = new Map<string, Catalog>();
  readonly #scopesByPack: Map<Pack, string[]>;
  readonly #stored: Map<Pack, StoredPack>;
  readonly #loadStored?: StoredPacks;
  readonly #withStored = new WeakMap<readonly StoredPack[] | StoredPack, Catalog>();

  /** `stored` is the sources that were added at run time, or the way to learn of them. */
  constructor(packs: readonly Pack[], stored: StoredPacks | readonly StoredPack[] = []) {
    if (typeof stored === "function") this.#loadStored = stored;
    // A pack that was deployed later keeps its name.
    const added =
      typeof stored === "function" ? [] : stored.filter((one) => packs.every(({ name }) => name !== one.name));
    this.#stored = new Map(added.map((one) => [packOf(one), one]));
    this.packs = [...packs.map(definePack), ...this.#stored.keys()];
    const repeated = packs.find((pack, index) => packs.findIndex(({ name }) => name === pack.name) !== index);
    if (repeated) throw new DeclarationError(`Two packs are named ${repeated.name}. Rename one.`);
    if (packs.filter(({ remote }) => remote?.unprefixed).length > 1)
      throw new DeclarationError("Only one pack can go without a prefix. Give the others theirs.");
    this.#declared = {
      tools: this.#index("tools"),
      resources: this.#index("resources"),
      resourceTemplates: this.#index("resourceTemplates"),
      prompts: this.#index("prompts"),
    };
    for (const { item, pack, scope } of this.declared("tools")) {
      if (item.widget) this.#widgets.set(item.widget.uri, { item: item.widget, pack, scope });
    }
    const scopesOf = (pack: Pack): string[] =>
      KINDS.flatMap((kind) => entriesIn(pack, pack, kind).map(({ scope }) => scope));
    this.#scopesByPack = new Map(
      packs.map((pack) => [pack, [...new Set([...scopesOf(pack), ...(pack.remote?.scopes ?? [])])]]),
    );
    for (const [pack, { scopes }] of this.#stored) this.#scopesByPack.set(pack, [...scopes]);
  }

  /**
   * With the sources that were added at run time among its `packs` and `scopes`. It may ask D1, and is the same object
   * until a source changes. `list`, `find`, `summaries` and `at` need no call to it.
   */
  async current(runtime: Runtime): Promise<Catalog> {
    const stored = await this.#loadStored?.(runtime);
    if (!stored?.length) return this;
    const catalog = this.#withStored.get(stored) ?? new Catalog(this.packs, stored);
    this.#withStored.set(stored, catalog);
    return catalog;
  }

  /** The catalog of one pack, which may be a source that was added at run time. */
  async at(runtime: Runtime, name: string): Promise<Catalog> {
    if (this.packs.some((pack) => pack.name === name)) return this.only(name);
    const stored = await this.#storedPack(runtime, { name });
    if (!stored) return (await this.current(runtime)).only(name);
    const single = this.#withStored.get(stored) ?? new Catalog([], [stored]);
    this.#withStored.set(stored, single);
    return single;
  }

  /** The catalog of one of `packs`. */
  only(name: string): Catalog {
    const pack = this.packs.find((candidate) => candidate.name === name);
    if (!pack)
      throw new ToolError(
        `No pack has that name. The packs are: ${this.packs.map((known) => known.name).join(", ")}.`,
        404,
      );
    const stored = this.#stored.get(pack);
    const single = this.#singlePacks.get(name) ?? (stored ? new Catalog([], [stored]) : new Catalog([pack]));
    this.#singlePacks.set(name, single);
    return single;
  }

  /** Every scope that something here needs. */
  get scopes(): string[] {
    return [...new Set([...this.#scopesByPack.values()].flat())];
  }

  /** What is declared in code, whoever asks. */
  declared<K extends Kind>(kind: K): CatalogEntry<K>[] {
    return [...this.#declared[kind].values()];
  }

  mayOffer(kind: Kind): boolean {
    if (kind === "resources" && this.#widgets.size > 0) return true;
    return this.#declared[kind].size > 0 || this.packs.some((pack) => pack.remote);
  }

  instructionsFor(authed: AuthenticatedRequest): string | undefined {
    const { runtime } = authed;
    const usable = this.packs.filter((pack) => this.#isUsable(authed, pack));
    return usable.flatMap((pack) => configured(pack.instructions, runtime.settings) ?? []).join("\n\n") || undefined;
  }

  /** What this key may use, in a stable order. */
  async list<K extends Kind>(authed: AuthenticatedRequest, kind: K): Promise<CatalogEntry<K>[]> {
    const granted = (scope: string): boolean => hasScope(authed.caller.scopes, scope);
    const remotePacks = this.packs.filter((pack) => pack.remote?.scopes.some(granted));
    const [remote, stored] = await Promise.all([
      Promise.all(remotePacks.map(async (pack) => entriesIn(pack, await loadForList(authed, pack), kind))),
      kind === "tools"
        ? this.#fromStored(authed, async (one, pack) =>
            entriesIn(pack, { tools: await one.list(authed.runtime) }, kind),
          )
        : [],
    ]);
    const unshadowed = [...remote, ...stored].flat().filter(({ item }) => !this.#declared[kind].has(idOf(item)));
    return [...this.#declared[kind].values(), ...unshadowed].filter(({ scope }) => granted(scope));
  }

  /**
   * The tools of each pack that this key may use any of, with no stored schema loaded. Each array is the same object
   * until its pack changes, so it can key a `WeakMap`. It is the same for every key: check each tool's `scope`.
   */
  async summaries(authed: AuthenticatedRequest): Promise<(readonly ToolSummary[])[]> {
    const { runtime } = authed;
    const inCode = this.packs.filter((pack) => !this.#stored.has(pack) && this.#isUsable(authed, pack));
    const [remote, stored] = await Promise.all([
      Promise.all(inCode.map(async (pack) => pack.remote && (await loadForList(authed, pack)).tools)),
      this.#fromStored(authed, (one) => one.summaries(runtime)),
    ]);
    const own = inCode.flatMap((pack, index) =>
      [pack.tools, remote[index]].flatMap((tools) => (tools ? [summariesOf(pack, tools, runtime.settings)] : [])),
    );
    return [...own, ...stored].filter((tools) => tools.length > 0);
  }

  /** By name, URI or template text. It finds what the key may not use too, so that the refusal can name the scope. */
  async find<K extends Kind>(authed: AuthenticatedRequest, kind: K, id: string): Promise<CatalogEntry<K> | undefined> {
    const widget = kind === "resources" ? (this.#widgets.get(id) as CatalogEntry<K> | undefined) : undefined;
    return (
      widget ??
      this.#declared[kind].get(id) ??
      (kind === "tools" ? ((await this.#storedTool(authed, id)) as CatalogEntry<K> | undefined) : undefined) ??
      (await this.#remoteEntries(authed, kind, id)).find(({ item }) => idOf(item) === id)
    );
  }

  /** The resource with this URI, or else a template that matches it. What is declared never waits for a remote pack. */
  async findByUri(
    authed: AuthenticatedRequest,
    uri: string,
  ): Promise<CatalogEntry<"resources"> | CatalogEntry<"resourceTemplates"> | undefined> {
    const matches = ({ item }: CatalogEntry<"resourceTemplates">): boolean => item.match(uri) !== undefined;
    return (
      this.#declared.resources.get(uri) ??
      this.declared("resourceTemplates").find(matches) ??
      this.#widgets.get(uri) ??
      (await this.#unlistedResource(authed, uri)) ??
      (await this.find(authed, "resources", uri)) ??
      (await this.#remoteEntries(authed, "resourceTemplates", uri)).find(matches)
    );
  }

  #isUsable({ caller }: AuthenticatedRequest, pack: Pack): boolean {
    return this.#scopesByPack.get(pack)?.some((scope) => hasScope(caller.scopes, scope)) ?? false;
  }

  /** Trouble with D1 does not cost a list the packs in code. */
  async #fromStored<T>(
    authed: AuthenticatedRequest,
    read: (stored: StoredPack, pack: Pack) => Promise<T>,
  ): Promise<T[]> {
    try {
      const catalog = await this.current(authed.runtime);
      const usable = [...catalog.#stored].filter(([pack]) => catalog.#isUsable(authed, pack));
      return await Promise.all(usable.map(([pack, stored]) => read(stored, pack)));
    } catch (error) {
      logFault("sources_load_failed", error);
      return [];
    }
  }

  async #storedPack(runtime: Runtime, wanted: Wanted): Promise<StoredPack | undefined> {
    const stored = (await this.#loadStored?.(runtime, wanted)) ?? [...this.#stored.values()];
    return stored.find(({ name }) => name === wanted.name);
  }

  async #storedTool({ runtime }: AuthenticatedRequest, id: string): Promise<CatalogEntry<"tools"> | undefined> {
    const claims = (pack: Pack): boolean => id.startsWith(`${pack.name}__`) && !this.#stored.has(pack);
    if (!id.includes("__") || this.packs.some(claims)) return undefined;
    const stored = await this.#storedPack(runtime, { name: id.slice(0, id.indexOf("__")), tool: id });
    const tool = await stored?.find(runtime, id);
    return stored && tool && entriesIn(packOf(stored), { tools: [tool] }, "tools")[0];
  }

  async #unlistedResource(authed: AuthenticatedRequest, uri: string): Promise<CatalogEntry<"resources"> | undefined> {
    const pack = this.#remotePackOf(authed, uri);
    const item = await pack?.remote?.findResource?.(loadingContext(authed), uri);
    return pack && item && entriesIn(pack, { resources: [item] }, "resources")[0];
  }

  async #remoteEntries<K extends Kind>(authed: AuthenticatedRequest, kind: K, id: string): Promise<CatalogEntry<K>[]> {
    const pack = this.#remotePackOf(authed, id);
    return pack ? entriesIn(pack, await loadRemote(authed, pack, "use"), kind) : [];
  }

  #remotePackOf(authed: AuthenticatedRequest, id: string): Pack | undefined {
    const claims = (name: string): boolean =>
      [`${name}__`, `${name}+`, `ui://${name}+`].some((prefix) => id.startsWith(prefix));
    const pack =
      this.packs.find(({ name, remote }) => remote && claims(name)) ??
      this.packs.find(({ remote }) => remote?.unprefixed);
    if (!pack?.remote) return undefined;
    const { scopes } = pack.remote;
    if (scopes.some((scope) => hasScope(authed.caller.scopes, scope))) return pack;
    // With no prefix, nothing says that the name is this pack's.
    if (pack.remote.unprefixed) return undefined;
    throw missingScope(scopes.join(" or "));
  }

  #index<K extends Kind>(kind: K): Map<string, CatalogEntry<K>> {
    const entries = new Map<string, CatalogEntry<K>>();
    for (const entry of this.packs.flatMap((pack) => entriesIn(pack, pack, kind))) {
      const id = idOf(entry.item);
      const other = entries.get(id);
      if (other)
        throw new DeclarationError(
          `${id} is declared twice, in the packs ${other.pack.name} and ${entry.pack.name}. Rename one.`,
        );
      entries.set(id, entry);
    }
    return entries;
  }
}

export function requireScope({ caller }: AuthenticatedRequest, { scope }: { scope: string }): void {
  if (!hasScope(caller.scopes, scope)) throw missingScope(scope);
}

function missingScope(scope: string): ToolError {
  return new ToolError(
    `This key lacks the scope ${scope}. Ask the operator for a key that has it or, if you signed in with OAuth, connect again and allow it.`,
    403,
  );
}
