// Another gateway before the same upstream, with its key check on. It is installed when this measure is first run.
import assert from "node:assert/strict";
import { join } from "node:path";
import { installBaselines } from "../bundle.ts";
import { type Call, send } from "../load.ts";
import { type Contender, speedRatios, summarise, takeTurns } from "../rounds.ts";
import type { Server } from "../stage.ts";
import { clientOf, type Era, ordersCalls } from "../upstream/calls.ts";
import { TOKEN } from "../upstream/orders.ts";
import { startServer, startUpstream } from "../upstream/process.ts";
import type { Bench, Findings } from "./measure.ts";
import { TOOL, TOOLS, throughGateway, worsePair } from "./proxy.ts";

const FOLDER = join(import.meta.dirname, "../others");
const KEY = "other-gateway-key-0123456789";

function withKey(key: string): (call: Call) => Call {
  return (call) => ({ ...call, headers: { ...call.headers, "X-API-Key": key } });
}

async function throughMcpProxy(at: Server, era: Era): Promise<Contender> {
  const next = ordersCalls(await clientOf(era, at.url, ["other", KEY], withKey(KEY)), [TOOL], era);
  assert.equal((await send(at.url, withKey("a-wrong-key")(next()))).status, 401, "mcp-proxy took a wrong key.");
  return { at, next };
}

export async function measureOthers(bench: Bench): Promise<Findings> {
  installBaselines(FOLDER);
  await using upstream = await startUpstream();
  const startMcpProxy = (era: Era) =>
    startServer(join(FOLDER, "mcp-proxy.mjs"), [`${upstream.url}${era}/${TOOLS}`, TOKEN, KEY]);
  await using legacy = await startMcpProxy("2025");
  await using modern = await startMcpProxy("2026");
  const series = await bench.withStage({ gateway: bench.gateway() }, async (stage) =>
    takeTurns(
      stage,
      {
        edgewicket_2025: await throughGateway(stage, upstream, "2025"),
        edgewicket_2026: await throughGateway(stage, upstream, "2026"),
        mcp_proxy_2025: await throughMcpProxy(legacy, "2025"),
        mcp_proxy_2026: await throughMcpProxy(modern, "2026"),
      },
      bench,
    ),
  );
  const worse = worsePair(
    [series.edgewicket_2025, series.mcp_proxy_2025],
    [series.edgewicket_2026, series.mcp_proxy_2026],
  );
  return { figures: speedRatios("proxy_vs_mcp_proxy", ...worse), loads: summarise(series) };
}
