// Calls to an upstream MCP server that was added at run time. In each era the client speaks as the upstream does.
import assert from "node:assert/strict";
import { send } from "../load.ts";
import { type Contender, type Series, speedRatios, summarise, takeTurns } from "../rounds.ts";
import type { Server, Stage } from "../stage.ts";
import { ratios } from "../statistics.ts";
import { addSource, clientOf, type Era, ordersCalls } from "../upstream/calls.ts";
import { TOKEN } from "../upstream/orders.ts";
import { startUpstream } from "../upstream/process.ts";
import type { Bench, Findings } from "./measure.ts";
import { assertMetered } from "./usage.ts";

export const TOOL = "list_orders_0";
export const TOOLS = 10;

export async function throughGateway(stage: Stage, upstream: Server, era: Era): Promise<Contender> {
  const [name, email] = [`orders${era}`, `proxy${era}@example.com`];
  await addSource(stage, "gateway", upstream, { name, kind: era, tools: TOOLS });
  const [url, key] = [await stage.miniflare.ready, await stage.issueKey("gateway", email)];
  const client = await clientOf(era, url, ["gateway", key]);
  const next = ordersCalls(client, [`${name}__${TOOL}`], era);
  const call = next();
  const wrong = { ...call, headers: { ...call.headers, Authorization: `Bearer ${key.slice(0, -8)}00000000` } };
  assert.equal((await send(url, wrong)).status, 401, "The gateway took a wrong key.");
  return {
    next,
    verify: (own, calls) => assertMetered(own, "gateway", [email], calls),
  };
}

/** The era in which the first of the pair does worse against the second. */
export function worsePair(one: [Series, Series], other: [Series, Series]): [Series, Series] {
  const ratioOf = ([top, bottom]: [Series, Series]): number => ratios(top.perSecond, bottom.perSecond).median;
  return ratioOf(one) < ratioOf(other) ? one : other;
}

/** The upstream's own requests, which go as well to the forwarder as to the upstream itself. */
async function unchanged({ url }: Server, era: Era): Promise<Contender["next"]> {
  const client = await clientOf(era, url, ["forwarder", TOKEN], (call) => ({ ...call, path: `/${era}/${TOOLS}` }));
  return ordersCalls(client, [TOOL], era);
}

export async function measureProxy(bench: Bench): Promise<Findings> {
  await using upstream = await startUpstream();
  // Called directly, it is another process, or the others' calls would count as its work between turns.
  await using direct = await startUpstream();
  const forwarder = { ...bench.worker("forwarder"), vars: { UPSTREAM: upstream.url.origin } };
  const series = await bench.withStage({ gateway: bench.gateway(), forwarder }, async (stage) =>
    takeTurns(
      stage,
      {
        proxy_2025: await throughGateway(stage, upstream, "2025"),
        proxy_2026: await throughGateway(stage, upstream, "2026"),
        forwarder_2025: await unchanged(upstream, "2025"),
        forwarder_2026: await unchanged(upstream, "2026"),
        upstream_2025: { at: direct, next: await unchanged(direct, "2025") },
        upstream_2026: { at: direct, next: await unchanged(direct, "2026") },
      },
      bench,
    ),
  );
  const worse = worsePair([series.proxy_2025, series.forwarder_2025], [series.proxy_2026, series.forwarder_2026]);
  return { figures: speedRatios("proxy_vs_floor", ...worse), loads: summarise(series) };
}
