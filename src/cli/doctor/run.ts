import { existsSync, readdirSync } from "node:fs";
import * as z from "zod";
import { type Check, causeOf, checkResult, fault } from "../../operations/doctor/check.ts";
import { type AdminClient, GatewayRefusal, queryString } from "../admin-client.ts";
import { gatewayMigrations } from "../migrations.ts";
import { checkBotRules, checkMcp, checkOAuth } from "./handshake.ts";
import { probe } from "./probe.ts";

/** This version's, and those of the project in the current folder, if its copies of them show it to be one. */
function expectedMigrations(): string[] {
  const shipped = gatewayMigrations();
  const local = existsSync("migrations") ? readdirSync("migrations").filter((name) => name.endsWith(".sql")) : [];
  return [...new Set([...shipped, ...(local.some((name) => shipped.includes(name)) ? local : [])])];
}

function failed(name: string, error: unknown): Check[] {
  const remedy =
    error instanceof GatewayRefusal && error.status === 401
      ? "If it is lost, replace it with `npx wrangler secret put ADMIN_SECRET`."
      : "Correct any fault above, and see the Worker's log with `npx wrangler tail`.";
  return [{ name, ...fault(causeOf(error), remedy) }];
}

export async function runChecks(admin: AdminClient): Promise<Check[]> {
  const gateway = { name: "Gateway", ...(await probe(admin.url)) };
  if (gateway.status !== "ok") return [gateway];
  let inside: Check[];
  try {
    const query = queryString({ migrations: expectedMigrations().join() });
    ({ checks: inside } = await admin.json("GET", `doctor?${query}`, z.object({ checks: z.array(checkResult) })));
  } catch (error) {
    return [gateway, ...failed("Admin API", error)];
  }
  const outside = await Promise.all([
    checkMcp(admin).catch((error: unknown) => failed("MCP", error)),
    checkBotRules(admin.url).catch((error: unknown) => failed("Bot rules", error)),
    checkOAuth(admin.url).catch((error: unknown) => failed("OAuth", error)),
  ]);
  return [gateway, ...inside, ...outside.flat()];
}
