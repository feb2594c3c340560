import { z } from "zod";
import { checked, modernClient, resultOf } from "../calls.ts";
import { summarise, takeTurns } from "../rounds.ts";
import type { Bench, Findings } from "./measure.ts";

const allTools = z.object({ tools: z.array(z.object({ name: z.string() })).length(500) });

export function measureManyTools(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: { ...bench.worker("many-tools"), isGateway: true } }, async (stage) => {
    const client = modernClient("gateway", await stage.issueKey("gateway", "tools@example.com"));
    const list = checked(client("tools/list", {}), (reply) => allTools.parse(resultOf(reply)));
    return { figures: {}, loads: summarise(await takeTurns(stage, { list_500_tools: () => list }, bench)) };
  });
}
