import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { download } from "../load.ts";
import { ratios, spread } from "../statistics.ts";
import type { Bench, Findings } from "./measure.ts";

const MEGABYTES = 100;
/** One download takes a fraction of a second and varies a lot, so there are more rounds than for calls. */
const ROUNDS_FACTOR = 5;

export function measureDownload(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: bench.gateway(), floor: bench.worker("floor") }, async (stage) => {
    const url = await stage.miniflare.ready;
    const file = randomBytes(MEGABYTES * 1e6);
    await (await stage.miniflare.getR2Bucket("BUCKET", "floor")).put("large.bin", file);
    const key = await stage.issueKey("gateway", "files@example.com");
    const speeds: Record<"gateway" | "floor", number[]> = { gateway: [], floor: [] };
    const order = ["gateway", "floor"] as const;
    for (const worker of order) {
      const headers = { Authorization: `Bearer ${key}` };
      const response = await stage.miniflare.dispatchFetch(`http://${worker}.bench/assets/large.bin`, { headers });
      assert(file.equals(Buffer.from(await response.arrayBuffer())), `${worker} sent other bytes.`);
    }
    for (let round = 0; round < bench.rounds * ROUNDS_FACTOR; round += 1) {
      for (const worker of round % 2 ? order : order.toReversed()) {
        const { bytes, ms } = await download(url, worker, "/assets/large.bin", key);
        assert.equal(bytes, file.length);
        speeds[worker].push((MEGABYTES * 1000) / ms);
      }
    }
    return {
      figures: { asset_vs_floor: ratios(speeds.gateway, speeds.floor), asset_mb_per_second: spread(speeds.gateway) },
    };
  });
}
