// Waits until the version that was just uploaded answers at the gateway's address.
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { type Finding, fault, ok } from "../../operations/doctor/check.ts";
import { type AdminClient, GatewayRefusal } from "../admin-client.ts";
import { describeFault, probe } from "../doctor/probe.ts";
import { CommandError } from "../errors.ts";
import { type DnsOptions, isRecordMissing, nameServersOf } from "./name-servers.ts";

const POLL_MS = 2000;

interface Wait extends DnsOptions {
  versionId: string;
  /** Of the gateway's hostname, if its record may be new. */
  zone?: string;
  seconds: number;
  pollMs?: number;
  say(text: string): void;
}

/** A new domain needs a DNS record and a certificate. The secret is not sent until a gateway answers there. */
export async function waitUntilUp(admin: AdminClient, wait: Wait): Promise<void> {
  const { versionId, zone, seconds, pollMs = POLL_MS, say } = wait;
  const deadline = Date.now() + seconds * 1000;

  async function until(check: () => Promise<Finding>): Promise<void> {
    let shown: string | undefined;
    for (let finding = await check(); finding.status !== "ok"; finding = await check()) {
      if (Date.now() + pollMs > deadline) {
        throw new CommandError(
          `The Worker is deployed, but is not answering after ${seconds} s. ${describeFault(finding)} Then run this again to finish.`,
        );
      }
      if (finding.detail !== shown) say(`Not yet: ${finding.detail}`);
      shown = finding.detail;
      await sleep(pollMs);
    }
  }

  if (zone) {
    const nameServers = await nameServersOf(zone, wait);
    await until(() => checkRecord(admin.url.hostname, zone, nameServers));
  }
  await until(async () => {
    const gateway = await probe(admin.url);
    return gateway.status === "ok" ? checkVersion(admin, versionId) : gateway;
  });
}

async function checkRecord(hostname: string, zone: string, nameServers: readonly string[]): Promise<Finding> {
  if (!(await isRecordMissing(hostname, nameServers))) return ok(`${hostname} has a DNS record.`);
  return fault(
    `The name servers of ${zone} have no record of ${hostname}.`,
    "Check in the dashboard that the zone is active. Do not open the address meanwhile: your resolver would remember the miss for up to 30 minutes (negative caching).",
  );
}

const running = z.object({ version_id: z.string().nullable() });

async function checkVersion(admin: AdminClient, uploaded: string): Promise<Finding> {
  const earlier = fault(
    `An earlier version answers, not ${uploaded}.`,
    "Check with `npx wrangler deployments status` that the new one has all the traffic.",
  );
  try {
    const { version_id: answering } = await admin.json("GET", "doctor/version", running);
    // A project that binds its version's metadata under a name of its own cannot tell.
    return answering === uploaded || answering === null ? ok("The new version answers.") : earlier;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    if (error instanceof GatewayRefusal && error.status === 401) throw error;
    // Version 0.1.0 has no such route.
    if (error instanceof GatewayRefusal && error.status === 404) return earlier;
    return fault(error.message, "See the Worker's log with `npx wrangler tail`.");
  }
}
