import { type Command, InvalidArgumentError } from "commander";
import * as z from "zod";
import { claudeAddCommand } from "../../ui/client-setups.ts";
import { CommandError, UsageError } from "../errors.ts";
import { describeMigration, issuedKey, keyView, migrateKeys } from "../keys.ts";
import { commaSeparated, wholeNumber } from "../options.ts";
import { contextOf, table, withWarning } from "../output.ts";

interface CreateOptions {
  email: string;
  name?: string;
  scopes?: string[];
  expires?: string;
  rateLimit?: { requests: number; seconds: number };
}

/** An earlier release's gateway lists none. */
const revokedKey = keyView.extend({ successors: z.array(keyView).optional() });

function describeRevoked(revoked: z.output<typeof revokedKey>): string {
  const { id, email, successors = [] } = revoked;
  const named = successors.map((key) => `${key.id} (${key.prefix}…)`).join(", ");
  const rest = successors.every(({ status }) => status === "revoked")
    ? `Also revoked its successors: ${named}.`
    : `Still working, by rotation from it: ${named}.\nIf the key leaked, run \`edgewicket keys revoke ${id} --with-successors\`.`;
  return withWarning(revoked, `Revoked ${id} (${email}).${named && `\n${rest}`}`);
}

function rateLimit(text: string): CreateOptions["rateLimit"] {
  const [, requests, seconds = "60"] = /^(\d+)(?:\/(\d+)s?)?$/.exec(text) ?? [];
  if (!requests) throw new InvalidArgumentError("It must look like 100/60, for 100 requests in 60 seconds.");
  return { requests: Number(requests), seconds: Number(seconds) };
}

/** A key given in place of its id would end up in a URL, and so in logs. */
function keyPath(id: string): string {
  if (id.startsWith("pk_")) throw new UsageError("Give the key's id (key_…), not the key. `keys list` shows the ids.");
  return `keys/${encodeURIComponent(id)}`;
}

export function describeIssued(issued: z.output<typeof issuedKey>): string {
  const command = claudeAddCommand({ ...issued.connection, key: issued.key });
  return withWarning(
    issued,
    `Key ${issued.id} for ${issued.email}. It is shown only this once:\n\n  ${issued.key}\n\n  ${command}`,
  );
}

export function addKeyCommands(program: Command): void {
  const keys = program.command("keys").description("issue and manage builders' keys");

  keys
    .command("create")
    .description("issue a key")
    .requiredOption("--email <address>", "the builder's address")
    .option("--name <name>", "the builder's name (default: their address)")
    .option("--scopes <scopes>", "comma-separated (default: *)", commaSeparated)
    .option("--expires <time>", "an ISO 8601 date or time")
    .option("--rate-limit <requests/seconds>", "default: 600/60", rateLimit)
    .action(async ({ email, name = email, scopes, expires, rateLimit }: CreateOptions, command: Command) => {
      const { admin, print } = contextOf(command);
      const issued = await admin.json("POST", "keys", issuedKey, {
        body: { email, name, scopes, expires_at: expires, rate_limit: rateLimit },
      });
      print(issued, () => describeIssued(issued));
    });

  keys
    .command("list")
    .description("list keys, newest first")
    .option("--email <address>", "only this builder's")
    .action(async ({ email }: { email?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const listed = await admin.list("keys", "keys", keyView, { email });
      const rows = listed.map(({ id, email, prefix, status, scopes, expires_at, last_used_at }) => ({
        id,
        email,
        key: `${prefix}…`,
        status,
        scopes: scopes.join(),
        expires: expires_at,
        "last used": last_used_at,
      }));
      print({ keys: listed }, () => table(rows, "No keys yet. Issue one with `keys create`."));
    });

  keys
    .command("rotate <id>")
    .description("issue a key on the same terms, and end this one after a grace period")
    .option("--grace-seconds <seconds>", "how long the old key still works (default: 3600)", wholeNumber)
    .action(async (id: string, { graceSeconds }: { graceSeconds?: number }, command: Command) => {
      const { admin, print } = contextOf(command);
      const issued = await admin.json("POST", `${keyPath(id)}/rotate`, issuedKey, {
        body: { grace_seconds: graceSeconds },
      });
      print(issued, () => describeIssued(issued));
    });

  keys
    .command("revoke <id>")
    .description("stop a key for good")
    .option("--with-successors", "also stop every key that came from it by rotation")
    .action(async (id: string, { withSuccessors }: { withSuccessors?: boolean }, command: Command) => {
      const { admin, print } = contextOf(command);
      const revoked = await admin.json("POST", `${keyPath(id)}/revoke`, revokedKey, {
        body: { with_successors: withSuccessors },
        repeatable: true,
      });
      if (withSuccessors && !revoked.successors) {
        throw new CommandError(
          `Revoked ${id} alone: this gateway is too old for --with-successors. Revoke each by its id.`,
        );
      }
      print(revoked, () => describeRevoked(revoked));
    });

  keys
    .command("delete <id>")
    .description("stop a key and take it off the list; its charges stay")
    .action(async (id: string, _options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const deleted = await admin.json("DELETE", keyPath(id), keyView);
      print(deleted, () => withWarning(deleted, `Deleted ${id} (${deleted.email}).`));
    });

  keys
    .command("migrate")
    .description("rehash keys that were put into API_KEYS in the clear, and delete the plain entries")
    .action(async (_options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const result = await migrateKeys(admin);
      print(result, () => describeMigration(result));
      if (result.skipped.length > 0) process.exitCode = 1;
    });
}
