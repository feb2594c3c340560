// What the operating system says of a workerd.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";

const HAS_PROC = process.platform === "linux";
const NEVER_CHANGED = new Int32Array(new SharedArrayBuffer(4));

/** Those that this process started. */
export function runningWorkerds(): number[] {
  return execFileSync("ps", ["-A", "-o", "pid=,ppid=,comm="], { encoding: "utf8" })
    .split("\n")
    .map((row) => row.trim().split(/\s+/))
    .filter(([, parent, command]) => Number(parent) === process.pid && command?.includes("workerd"))
    .map(([pid]) => Number(pid));
}

/** The CPU time of the thread that runs every Worker and local store. NaN where there is no /proc. */
export function cpuMs(pid: number): number {
  return HAS_PROC ? Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"), 10) / 1e6 : Number.NaN;
}

/** The kernel's count lags by up to a tick while the thread runs, so this waits for it to rest. */
export async function restingCpuMs(pid: number): Promise<number> {
  while (HAS_PROC && /\) R /.test(readFileSync(`/proc/${pid}/stat`, "utf8"))) {
    // A timer's millisecond is too long a wait, and spinning would slow the thread down.
    Atomics.wait(NEVER_CHANGED, 0, 0, 0.1);
    await setImmediate();
  }
  return cpuMs(pid);
}

export async function cpuMsDuring(pid: number, work: () => Promise<unknown>): Promise<number> {
  const before = await restingCpuMs(pid);
  await work();
  return (await restingCpuMs(pid)) - before;
}

export function residentMb(pid: number): number {
  return Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) / 1024;
}
