import { fork } from "node:child_process";
import { join } from "node:path";
import type { Server } from "../stage.ts";

/** Runs a script that sends its port once it listens on loopback, and ends when its parent disconnects. */
export async function startServer(script: string, args: string[] = []): Promise<Server & AsyncDisposable> {
  const child = fork(script, args, { stdio: ["ignore", "ignore", 2, "ipc"] });
  const port = await new Promise((resolve, reject) => {
    child.once("message", resolve).once("exit", (code) => reject(new Error(`${script} ended with ${code}.`)));
  });
  return {
    url: new URL(`http://127.0.0.1:${port}`),
    pid: Number(child.pid),
    [Symbol.asyncDispose]: async () => void child.kill(),
  };
}

export function startUpstream(): ReturnType<typeof startServer> {
  return startServer(join(import.meta.dirname, "server.ts"));
}
