// New isolates, measured apart from what Cloudflare would not count against a Worker.
import assert from "node:assert/strict";
import { join } from "node:path";
import { COMPATIBILITY, type Modules } from "./bundle.ts";
import { type Call, type Reply, send } from "./load.ts";
import { cpuMsDuring } from "./processes.ts";
import { shuffled } from "./rounds.ts";
import { Stage, type WorkerSpec } from "./stage.ts";

/** Loads the Worker in the binding that the path names into a new isolate, and runs none of its handlers. */
const LOADER = `export default {
  fetch(request, env) {
    const worker = env[new URL(request.url).pathname.slice(1)];
    const main = 'import "./' + Object.keys(worker)[0] + '"; export default { fetch: () => new Response("loaded") };';
    const code = () => ({ ...env.COMPATIBILITY, mainModule: "main.js", modules: { ...worker, "main.js": main } });
    return env.LOADER.get(crypto.randomUUID(), code).getEntrypoint().fetch(request.url);
  },
};`;

/** The CPU that each Worker takes to load, in each round. A first round is not counted. */
export async function loadTimes<Name extends string>(
  workers: Record<Name, Modules>,
  rounds: number,
  folder: string,
): Promise<Record<Name, number[]>> {
  const bindings = { ...workers, COMPATIBILITY };
  await using stage = await Stage.start(
    { loader: { modules: { "loader.js": LOADER }, options: { bindings, workerLoaders: { LOADER: {} } } } },
    folder,
  );
  const url = await stage.miniflare.ready;
  const names = Object.keys(workers) as Name[];
  const times = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Name, number[]>;
  for (let round = 0; round <= rounds; round += 1) {
    // The same Worker's time can differ by a fifth with its place in a fixed order.
    for (const name of shuffled(names)) {
      const ms = await cpuMsDuring(stage.pid, async () =>
        assert.equal((await send(url, { worker: "loader", path: `/${name}`, headers: {}, body: "" })).text, "loaded"),
      );
      if (round > 0) times[name].push(ms);
    }
  }
  return times;
}

/** The first stage to start over a folder holds its KV, D1 and R2, and later ones reach them over loopback. */
function startSharing(workers: Record<string, WorkerSpec>, folder: string, name: string): Promise<Stage> {
  return Stage.start(workers, join(folder, "shared"), {
    unsafeEnableSharedStorage: true,
    enableDevRegistry: true,
    unsafeDevRegistryPath: join(folder, "registry"),
    isolatedResourcePersistencePath: join(folder, name),
  });
}

/** Holds the stores, and the Meters of its Worker named `gateway`, for `startIsolates` over the same folder. */
export function startStores(workers: Record<string, WorkerSpec>, folder: string): Promise<Stage> {
  return startSharing(workers, folder, "stores");
}

/** A workerd with the Workers alone, each on a port of its own, so that no call passes Miniflare's router. */
export function startIsolates(workers: Record<string, WorkerSpec>, folder: string): Promise<Stage> {
  const apart = Object.entries(workers).map(([name, spec]): [string, WorkerSpec] => {
    const meters = spec.isGateway && { durableObjects: { METER: { className: "Meter", scriptName: "gateway" } } };
    return [name, { ...spec, options: { ...spec.options, ...meters, unsafeDirectSockets: [{ host: "127.0.0.1" }] } }];
  });
  return startSharing(Object.fromEntries(apart), folder, "isolates");
}

export async function sendDirect(isolates: Stage, call: Call): Promise<Reply> {
  return send(await isolates.miniflare.unsafeGetDirectURL(call.worker), call);
}
