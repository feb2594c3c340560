import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { resolve } from "node:path";
import * as z from "zod";
import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { parseJson } from "../../platform/json.ts";
import { claudeAddCommand, connectionTo } from "../../ui/client-setups.ts";
import { DEV_VARS_FILE, ensureAdminSecret, readDevVars } from "../dev-vars.ts";
import { CommandError } from "../errors.ts";
import { readWranglerConfig, spawnWrangler, stayOffline } from "../wrangler.ts";
import { prepareStores } from "./seed.ts";

export interface DevOptions {
  port: number;
  persistTo: string;
  envFile?: string[];
  demo: boolean;
}

const HOST = "127.0.0.1";
const CRON_INTERVAL_MS = 60_000;
const PARENT_CHECK_MS = 250;

const readyMessage = z.object({ event: z.literal("DEV_SERVER_READY"), port: z.number() });

export async function serveLocally(options: DevOptions): Promise<void> {
  stayOffline();
  stopWithNpm();
  await assertPortFree(options.port);
  // Fails before anything is written if this folder holds no gateway.
  const { route, routes } = await readWranglerConfig();
  const envFiles = settingsFiles(options.envFile ?? []);
  const settings: Record<string, string> = Object.assign({}, ...envFiles.map((file) => readDevVars(file)));
  const persistTo = resolve(options.persistTo);
  // Left to find .dev.vars itself, wrangler reads it literally; from an --env-file it would expand each "$".
  const namedFiles = options.envFile ? envFiles : [];

  console.log("Preparing the local stores…");
  await prepareStores({ persistTo, envFiles: namedFiles, adminSecret: settings.ADMIN_SECRET ?? "" }, options.demo);

  const child = spawnWrangler(
    [
      ...["dev", "--ip", HOST, "--port", String(options.port), "--inspector-port", "0", "--persist-to", persistTo],
      ...["--show-interactive-dev-session=false", "--var", "LOCAL_DEV:true"],
      // Otherwise the Worker would see its deployed hostname, and put it in links and set-up commands.
      ...(route || routes?.length ? ["--infer-origin-from-routes=false"] : []),
      ...namedFiles.map((file) => `--env-file=${file}`),
    ],
    ["ignore", "inherit", "inherit", "ipc"],
  );
  let cron: NodeJS.Timeout | undefined;
  child.on("message", async (message) => {
    const ready = readyMessage.safeParse(parseJson(String(message))).data;
    if (!ready || cron) return;
    const origin = `http://${HOST}:${ready.port}`;
    // wrangler never fires a cron trigger by itself.
    cron = setInterval(
      () =>
        fetch(`${origin}/cdn-cgi/local/scheduled`)
          .then((reply) => reply.arrayBuffer())
          .catch(() => undefined),
      CRON_INTERVAL_MS,
    );
    console.log(banner(settings.SERVICE_NAME || "Edgewicket", origin, await localKeyWorks(origin)));
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => child.kill(signal === "SIGINT" ? signal : "SIGTERM"));
  const [code] = await once(child, "exit");
  clearInterval(cron);
  process.exitCode = code ?? 0;
}

/** npm passes a signal on to the shell that runs its script, and some shells die without passing it further. */
function stopWithNpm(): void {
  if (!process.env.npm_lifecycle_event) return;
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.kill(process.pid, "SIGTERM");
  }, PARENT_CHECK_MS).unref();
}

/** The files that settings come from, later ones winning. .dev.vars supplies the secret unless a given file does. */
function settingsFiles(given: readonly string[]): string[] {
  const missing = given.find((file) => !existsSync(file));
  if (missing) throw new CommandError(`--env-file ${missing} does not exist.`);
  if (given.some((file) => readDevVars(file).ADMIN_SECRET)) return given.map((file) => resolve(file));
  ensureAdminSecret();
  return [DEV_VARS_FILE, ...given].map((file) => resolve(file));
}

async function assertPortFree(port: number): Promise<void> {
  const probe = createServer().listen(port, HOST);
  try {
    await once(probe, "listening");
  } catch {
    throw new CommandError(
      `Port ${port} is in use. Stop what is using it, or choose another: npm start -- --port ${port + 1}`,
    );
  }
  await once(probe.close(), "close");
}

async function localKeyWorks(origin: string): Promise<boolean> {
  const reply = await fetch(`${origin}/api/tools`, { headers: { "X-API-Key": LOCAL_KEY } }).catch(() => undefined);
  await reply?.arrayBuffer().catch(() => undefined);
  return reply?.status !== 401 && reply?.status !== 403;
}

function banner(serviceName: string, origin: string, keyWorks: boolean): string {
  const connection = connectionTo(serviceName, origin, LOCAL_KEY);
  const warning = keyWorks
    ? ""
    : " (revoked or suspended in this local data; make another with `npx edgewicket keys create`)";
  return `
${serviceName} is running.

  URL        ${connection.url}
  Local key  ${LOCAL_KEY}${warning}

Connect Claude Code:

  ${claudeAddCommand(connection)}

Or every client on this machine:

  npx edgewicket setup --key ${LOCAL_KEY} --url ${origin}
`;
}
