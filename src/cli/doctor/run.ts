import * as z from "zod";
import { type Check, causeOf, checkResult, fault, QUOTA_REMEDY, warning } from "../../operations/doctor/check.ts";
import { type AdminClient, connect, GatewayRefusal, gatewayUrl, queryString } from "../admin-client.ts";
import { UsageError } from "../errors.ts";
import { gatewayMigrations, migrationsIn } from "../migrations.ts";
import { checkBotRules, checkMcp, checkOAuth } from "./handshake.ts";
import { probe } from "./probe.ts";

const report = z.object({ checks: z.array(checkResult), packs: z.array(z.string()).default([]) });

/** This version's, and those of the project in the current folder, if its copies of them show it to be one. */
function expectedMigrations(): string[] {
  const shipped = gatewayMigrations();
  const local = migrationsIn("migrations");
  return [...new Set([...shipped, ...(local.some((name) => shipped.includes(name)) ? local : [])])];
}

const LOST_SECRET = "If it is lost, replace it with `npx wrangler secret put ADMIN_SECRET`.";

function remedyFor(error: unknown): string {
  if (error instanceof GatewayRefusal && error.status === 401) return LOST_SECRET;
  if (error instanceof GatewayRefusal && error.quota) return QUOTA_REMEDY;
  return "Correct any fault above, and see the Worker's log with `npx wrangler tail`.";
}

const failed =
  (name: string) =>
  (error: unknown): Check[] => [{ name, ...fault(causeOf(error), remedyFor(error)) }];

export async function runChecks(address: string): Promise<Check[]> {
  // This needs no secret, so it can tell someone who has yet to make one what to do.
  const gateway = { name: "Gateway", ...(await probe(gatewayUrl(address))) };
  if (gateway.status !== "ok") return [gateway];
  let admin: AdminClient;
  try {
    admin = connect(address);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return [gateway, { name: "Admin API", ...fault(causeOf(error), LOST_SECRET) }];
  }
  let inside: z.output<typeof report>;
  try {
    inside = await admin.json(
      "GET",
      `doctor?${queryString({ migrations: expectedMigrations().join(), packs: "apart" })}`,
      report,
    );
  } catch (error) {
    return [gateway, ...failed("Admin API")(error)];
  }
  const packs = await Promise.all(
    inside.packs.map((name) =>
      admin.json("GET", `doctor/packs/${name}`, report).then(({ checks }) => checks, failed(`Pack ${name}`)),
    ),
  );
  const outside = await Promise.all([
    checkMcp(admin).catch(failed("MCP")),
    checkBotRules(admin.url).catch(failed("Bot rules")),
    checkOAuth(admin.url).catch(failed("OAuth")),
    checkFirstKey(admin),
  ]);
  return [gateway, ...inside.checks, ...packs.flat(), ...outside.flat()];
}

async function checkFirstKey(admin: AdminClient): Promise<Check[]> {
  // If they cannot be listed, the checks of the database have said why.
  const listed = await admin
    .json("GET", "keys?limit=1", z.object({ keys: z.array(z.unknown()) }))
    .catch(() => undefined);
  if (listed?.keys.length !== 0) return [];
  const finding = warning("No key has been issued yet.", "Run `edgewicket keys create --email you@example.com`.");
  return [{ name: "First key", ...finding }];
}
