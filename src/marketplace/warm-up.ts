// Compiling a function or a pattern costs several times more than running it. A Worker's start-up has a CPU allowance
// of its own, so the tools' code is run once there, rather than compiled out of a first request's 10 ms.
import type { Tool, ToolContext } from "../library.ts";
import { usableContact } from "./contacts.ts";
import { defineSector } from "./sectors/definition.ts";
import { resolverFor } from "./sectors/resolver.ts";
import { Tagger } from "./sectors/tagger.ts";
import { fetchDeals } from "./tools/fetch-deals.ts";
import { matchBuyer } from "./tools/match-buyer.ts";
import { resolveSectorId } from "./tools/resolve-sector-id.ts";
import { twinNameKeys } from "./twins.ts";

const NO_ROWS = {
  bind: () => NO_ROWS,
  first: async () => null,
  raw: async () => [],
  all: async () => ({ results: [] }),
};

/** Over an empty database and with caches of its own, so it reads, writes and leaves nothing. */
async function rehearse(tool: Tool, args: object): Promise<void> {
  const db = { prepare: () => NO_ROWS };
  const context = { db, settings: {}, runtime: { db, isolate: {} } };
  await tool.run(await tool.parse(args), context as unknown as ToolContext);
}

function rehearseGrammar(): void {
  const vocabulary = { terms: ["trade name"], hints: ["thing"], subjects: ["subject"], needs: ["need"] };
  const stored = { id: "/warm", label: "Warm-Up", vocabulary, codes: [], removed: {} };
  const resolver = resolverFor([
    defineSector(stored, { related: "subject/x y", exclusions: "other" }, stored),
    defineSector({ id: "/rival", label: "Rival" }, { subjects: "subject", needs: "keep, need a" }, undefined),
  ]);
  const tagger = new Tagger(new Map([["/warm", { trade: ["thing"] }]]));
  for (const intent of [
    "my subject's needed in Town",
    "a thnig in twon",
    "my subject keeps a rival for a trade name like other y",
  ]) {
    tagger.queryFor("/warm", resolver.resolve(intent, { cities: ["City"], areas: ["Town"] }).request);
  }
}

export async function warmUp(): Promise<void> {
  rehearseGrammar();
  twinNameKeys("The Name Ltd");
  usableContact("phone", "555 0100");
  await Promise.all([
    rehearse(fetchDeals, { sector_id: "/retail/auto", location: "City", query: "ford", attributes: { year: 2020 } }),
    rehearse(resolveSectorId, { intent: "dentist in City" }),
    matchBuyer.parse({ profile_id: "none" }),
  ]);
}
