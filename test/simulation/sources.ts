// The operator adds, reprices, refreshes, accepts and removes two sources, and notes what each may therefore serve.
import { asOperator, post, severalAtOnce, withKey } from "./clients.ts";
import { SOURCE_SECRET } from "./secrets.ts";
import { API, MCP, releasesIn } from "./upstreams.ts";

/** The manual's promise for a change to reach every isolate. */
const SPREAD_MS = 5000;
/** The operator repeats a request that failed or went unanswered. */
const TRIES = 5;
const UPSTREAM_FAILED = 424;

export function newSources() {
  const source = (name, given) => ({ name, given, release: 1, shown: [], live: [], price: [], accepted: [] });
  return { hall: source("hall", { openapi: `${API}/openapi.json` }), inn: source("inn", { mcp: MCP }) };
}

/** Between rounds, so that whoever adds a source knows which release that accepts. */
export function mayRelease({ chance, sources }) {
  for (const source of Object.values(sources)) if (chance.oneIn(8)) source.release += 1;
}

/**
 * The values that one of a source's histories allows in this round. An unanswered change may have taken effect, and only
 * an acknowledged one rules out those of earlier rounds. A restore can bring any of them back.
 */
export function possible(world, history) {
  const settled = history.findLast(
    ({ round, acknowledgedAt }) => round > world.restoredInRound && acknowledgedAt < world.roundBeganAt - SPREAD_MS,
  );
  return history.filter(({ round }) => !settled || round >= settled.round).map(({ value }) => value);
}

/** `values` says what the request makes of each history, if it takes effect. Resolves to a success's body. */
async function change(world, source, event, values, ...request) {
  for (let tries = 0; tries < TRIES; tries += 1) {
    const entries = Object.entries(values).map(([name, value]) => [source[name], { value, round: world.round }]);
    for (const [history, entry] of entries) history.push(entry);
    const reply = await asOperator(world, ...request);
    if (!reply || reply.status >= 500 || reply.status === UPSTREAM_FAILED) continue;
    if (reply.status >= 400) {
      for (const [history, entry] of entries) history.splice(history.indexOf(entry), 1);
      return undefined;
    }
    world.count(`sources were ${event}`);
    for (const [, entry] of entries) entry.acknowledgedAt = Date.now();
    return JSON.parse(reply.text);
  }
  return undefined;
}

const anySource = (act) => (world) => act(world, world.chance.pick(Object.values(world.sources)));
const anyPrice = ({ chance }) => 1000 + chance.below(1500);
const anyHeaders = ({ chance }) => ({ Authorization: `Bearer ${SOURCE_SECRET}${chance.below(1e9)}` });

export function add(world, source) {
  const { name, given, release } = source;
  const body = { name, ...given, writes: true, price_cents: anyPrice(world), headers: anyHeaders(world) };
  const values = { live: true, price: body.price_cents, accepted: release };
  return change(world, source, "added", values, "POST", "sources", body);
}

export const addSource = anySource((world, source) => severalAtOnce(world, () => add(world, source)));

/** A new token at the same time must not bring the old price back. */
export const reprice = anySource((world, source) => {
  const [price, path] = [anyPrice(world), `sources/${source.name}`];
  return Promise.all([
    change(world, source, "repriced", { price }, "PATCH", path, { price_cents: price }),
    world.chance.oneIn(2) && change(world, source, "given a token", {}, "PATCH", path, { headers: anyHeaders(world) }),
  ]);
});

export const refresh = anySource(async (world, source) => {
  const path = `sources/${source.name}/refresh`;
  const { change: id, changes = [] } = (await change(world, source, "refreshed", {}, "POST", path)) ?? {};
  const added = changes.find(({ change: kind }) => kind === "added");
  if (added) source.shown.push({ id, release: Number(added.name.split("_").at(-1)) });
  if (world.chance.oneIn(2)) await acceptShown(world, source);
});

/** The operator may accept a change long after it was shown, but never one of every third release. */
function acceptShown(world, source) {
  const { id, release } = source.shown.at(world.chance.oneIn(4) ? -2 : -1) ?? {};
  if (!id || release % 3 === 0) return undefined;
  const path = `sources/${source.name}/accept`;
  return severalAtOnce(world, () =>
    change(world, source, "accepted", { accepted: release }, "POST", path, { change: id }),
  );
}

export const accept = anySource(acceptShown);

export const removeSource = anySource((world, source) =>
  world.chance.oneIn(3)
    ? change(world, source, "removed", { live: false }, "DELETE", `sources/${source.name}`)
    : undefined,
);

/** Notes that a builder was served something of a source, and of these releases. */
export function noteServed(world, source, releases, what) {
  if (!possible(world, source.live).includes(true)) world.seen.afterRemoval.push(what);
  const accepted = possible(world, source.accepted);
  if (releases.some((release) => !accepted.includes(release))) world.seen.unaccepted.push({ what, releases, accepted });
}

export const listTools = withKey(async (world, { key }) => {
  const request = { jsonrpc: "2.0", id: 1, method: "tools/list" };
  const reply = await post(world, "/mcp", request, { Authorization: `Bearer ${key}` });
  for (const { name, description } of (reply?.status === 200 && JSON.parse(reply.text).result?.tools) || []) {
    const source = world.sources[name.split("__")[0]];
    if (!source) continue;
    world.count("sources' tools were listed");
    noteServed(world, source, releasesIn(description), `${name} was listed`);
  }
});
