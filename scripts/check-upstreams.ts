// Runs real MCP servers on loopback, and compares what a client gets from each directly and through the gateway, in
// both eras. It needs the npm registry, and micromamba for the Python servers. UPSTREAMS_DIR keeps what it installs.
// Arguments name the servers to run; by default all.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createConnection, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Client, SSEClientTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { type RunningServer, startServer } from "../test/e2e/support/server.ts";
import { type Comparison, compare } from "./check-upstreams/compare.ts";
import { CONDA_PACKAGES, NPM_PACKAGES, type RealServer, SERVERS, settingOf } from "./check-upstreams/servers.ts";
import "./test-environment.ts";

const START_TIMEOUT_MS = 120_000;
const INFO = { name: "check-upstreams", version: "1" };

const here = fileURLToPath(new URL("check-upstreams", import.meta.url));
const folder = process.env.UPSTREAMS_DIR ?? mkdtempSync(join(tmpdir(), "edgewicket-upstreams-"));
const chosen = process.argv.slice(2);
const servers = SERVERS.filter(({ name }) => chosen.length === 0 || chosen.includes(name));
if (servers.length < Math.max(chosen.length, 1))
  throw new Error(`The servers are: ${SERVERS.map(({ name }) => name).join(", ")}.`);

function install(): void {
  const run = (command: string, ...args: string[]): unknown =>
    execFileSync(command, args, { cwd: folder, stdio: "inherit" });
  mkdirSync(join(folder, "files"), { recursive: true });
  if (!existsSync(join(folder, "node_modules"))) {
    writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
    run("npm", "install", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund", ...NPM_PACKAGES);
  }
  if (servers.some(({ command }) => command[0] === "python") && !existsSync(join(folder, "python"))) {
    run("micromamba", "create", "-y", "-q", "-p", join(folder, "python"), "-c", "conda-forge", ...CONDA_PACKAGES);
  }
  cpSync(join(here, "programs"), folder, { recursive: true });
  writeFileSync(join(folder, "files/long.txt"), 'A "long" line of text.\n'.repeat(2700));
  writeFileSync(join(folder, "files/large.png"), Buffer.alloc(60_000, "png"));
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Resolves to a function that stops it, with whatever it has started. */
async function start({ name, command: [program, ...args] }: RealServer, port: number): Promise<() => void> {
  // Nothing of the user's environment, which a server could show or act on.
  const env = {
    PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
    HOME: folder,
    PORT: String(port),
    NODE_OPTIONS: "--import ./loopback.js",
    FASTMCP_CHECK_FOR_UPDATES: "off",
  };
  const file = program === "python" ? join(folder, "python/bin/python") : process.execPath;
  const filled = args.map((argument) => argument.replace("$PORT", env.PORT));
  const child = spawn(file, filled, { cwd: folder, env, detached: true });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (output = (output + text).slice(-2000)));
  const stop = (): void => void (child.exitCode === null && child.pid && process.kill(-child.pid, "SIGKILL"));
  for (
    const deadline = Date.now() + START_TIMEOUT_MS;
    Date.now() < deadline && child.exitCode === null;
    await sleep(200)
  ) {
    const socket = createConnection(port, "127.0.0.1");
    const isListening = await once(socket, "connect").then(Boolean, () => false);
    socket.destroy();
    if (isListening) return stop;
  }
  stop();
  throw new Error(`${name} did not start:\n${output}`);
}

async function check(
  server: RealServer,
  url: URL,
  gateway: RunningServer,
): Promise<{ revision?: string; eras: Comparison[][] }> {
  const clients: Client[] = [];
  async function connect(to: URL, mode: "auto" | "legacy", headers = {}): Promise<Client> {
    const client = new Client(INFO, { versionNegotiation: { mode } });
    const Transport = to.pathname === "/sse" ? SSEClientTransport : StreamableHTTPClientTransport;
    clients.push(client);
    await client.connect(new Transport(to, { requestInit: { headers } }));
    return client;
  }
  const through = (pack: string, mode: "auto" | "legacy"): Promise<Client> =>
    connect(new URL(`/mcp/${pack}`, gateway.url), mode, { Authorization: `Bearer ${gateway.localKey}` });
  try {
    // The gateway starts first, and may have found the server down.
    for (const pack of [server.name, `${server.name}-original`]) {
      const client = await through(pack, "legacy");
      for (let tries = 0; tries < 60 && (await client.listTools()).tools.length === 0; tries += 1) await sleep(500);
    }
    const direct = await connect(url, url.pathname === "/sse" ? "legacy" : "auto");
    const eras: Comparison[][] = [];
    for (const mode of ["legacy", "auto"] as const) {
      const original = await through(`${server.name}-original`, mode);
      eras.push(await compare(server, { direct, original, gateway: await through(server.name, mode) }));
    }
    return { revision: direct.getNegotiatedProtocolVersion(), eras };
  } finally {
    await Promise.all(clients.map((client) => client.close()));
  }
}

function score(eras: Comparison[][], isListing: boolean): string {
  const [first = []] = eras;
  const agrees = first.flatMap((one, index) =>
    one.isListing === isListing ? [eras.every((era) => !era[index]?.difference)] : [],
  );
  return `${agrees.filter(Boolean).length} of ${agrees.length}`;
}

install();
const planned = await Promise.all(
  servers.map(async (server) => ({ server, url: new URL(server.path, `http://127.0.0.1:${await freePort()}`) })),
);
const vars = Object.fromEntries(planned.map(({ server, url }) => [settingOf(server), url.href]));
const gateway = await startServer({ cwd: here, vars });
const table = [
  "| Server | Built on | Transport | Revision | Same entries | Same results | Gained JSON text |",
  "|---|---|---|---|---|---|---|",
];
let stop: (() => void) | undefined;
// The servers are in process groups of their own, which an interrupt does not reach.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
process.once("exit", () => stop?.());
for (const { server, url } of planned) {
  try {
    stop = await start(server, Number(url.port));
    const { revision, eras } = await check(server, url, gateway);
    const faults = new Set(eras.flat().flatMap(({ what, difference }) => (difference ? [`${what}${difference}`] : [])));
    for (const fault of faults) console.error(`${server.name}: ${fault}`);
    if (faults.size > 0) process.exitCode = 1;
    const gained = eras[0]?.filter(({ gainedJson }) => gainedJson).length;
    const transport = server.path === "/sse" ? "HTTP+SSE" : "Streamable HTTP";
    table.push(
      `| ${[server.title, server.sdk, transport, revision, score(eras, true), score(eras, false), gained].join(" | ")} |`,
    );
  } catch (error) {
    console.error(`${server.name}: ${error}`);
    process.exitCode = 1;
  }
  stop?.();
  stop = undefined;
}
await gateway.stop();
if (!process.env.UPSTREAMS_DIR) rmSync(folder, { recursive: true, force: true });
console.log(table.join("\n"));
