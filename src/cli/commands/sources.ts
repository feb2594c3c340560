import { type Command, Option } from "commander";
import * as z from "zod";
import { DownloadError } from "../../sources/stored/download.ts";
import { addOutcome, type ChangeView, changeView, sourceDetail, sourceView } from "../../sources/stored/protocol.ts";
import { sourceName } from "../../sources/stored/source.ts";
import { countOf } from "../../ui/kit/format.ts";
import type { AdminClient } from "../admin-client.ts";
import { UsageError } from "../errors.ts";
import { contextOf, table } from "../output.ts";
import { describeAdd, describeChanges, describeSource, describeWaiting, statusOf } from "../sources/describe.ts";
import { type TermOptions, termsOf, withTermOptions } from "../sources/options.ts";

interface AddOptions extends TermOptions {
  openapi?: string;
  mcp?: string;
  oauth?: "shared" | "builder";
  dryRun?: boolean;
}

const pathOf = (name: string): string => `sources/${encodeURIComponent(name)}`;
/** The compiler and its parsers would slow the start of every other command. */
const loadUpload = (): Promise<typeof import("../sources/upload.ts")> => import("../sources/upload.ts");

export function addSourceCommands(program: Command): void {
  const sources = program.command("sources").description("add APIs and MCP servers to a running gateway");

  const add = sources
    .command("add <name>")
    .description("offer an API's operations, or an MCP server's tools, as <name>__<operation>")
    .option("--openapi <file|url>", "an OpenAPI or Swagger document, in JSON or YAML")
    .addOption(new Option("--mcp <url>", "an MCP server").conflicts(["openapi", "baseUrl", "followRedirects"]));
  withTermOptions(add)
    .addOption(
      new Option("--oauth <who>", "sign in to the MCP server once, or as each builder")
        .choices(["shared", "builder"])
        .conflicts("openapi"),
    )
    .option("--dry-run", "list the tools, and add nothing")
    .action(addSource);

  sources
    .command("list")
    .description("list the sources")
    .action(async (_options, command: Command) => {
      const { admin, print } = contextOf(command);
      const found = await admin.list("sources", "sources", sourceView);
      const rows = found.map((source) => {
        const { name, kind, tools, price_cents, url } = source;
        return { name, kind, tools, cents: price_cents, url, status: statusOf(source) };
      });
      print({ sources: found }, () => table(rows, "No sources."));
    });

  sources
    .command("show <name>")
    .description("show a source's tools, and any change that waits")
    .action(async (name: string, _options, command: Command) => {
      const { admin, print } = contextOf(command);
      const source = await admin.json("GET", pathOf(name), sourceDetail);
      print(source, () => describeSource(source));
    });

  withTermOptions(
    sources.command("set <name>").description("change a source; a repeatable option replaces its whole list"),
  )
    .option("--no-writes", "offer only read-only operations")
    .option("--no-header", "remove the headers")
    .option("--no-price", "remove the prices set with --price")
    .option("--no-follow-redirects", "follow no redirect to another origin")
    .action(async (name: string, options: TermOptions, command: Command) => {
      const body = termsOf(options);
      if (Object.values(body).every((value) => value === undefined)) throw new UsageError("Name something to change.");
      const { admin, print } = contextOf(command);
      const source = await admin.json("PATCH", pathOf(name), sourceDetail, { body });
      print(source, () => `Changed ${name}. It offers ${countOf(source.tools, "tool")}.`);
    });

  sources
    .command("refresh <name>")
    .description("read a source again, and show how it differs from what you accepted")
    .option("--openapi <file|url>", "where its document is now")
    .action(async (name: string, { openapi }: { openapi?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const found = await refresh(admin, name, openapi);
      print(found, () => describeWaiting(found));
    });

  sources
    .command("accept <name>")
    .description("serve the change that waits")
    .option("--change <id>", "only if it is still the one that you were shown")
    .action(async (name: string, body: { change?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const taken = await admin.json("POST", `${pathOf(name)}/accept`, changeView, { body });
      print(taken, () =>
        taken.change ? `${describeChanges(taken.changes)}\n\nAccepted.` : `No change to ${name} is waiting.`,
      );
    });

  sources
    .command("remove <name>")
    .description("stop offering a source, and delete its headers and credentials")
    .action(async (name: string, _options, command: Command) => {
      const { admin, print } = contextOf(command);
      print(await admin.json("DELETE", pathOf(name), z.looseObject({})), () => `Removed ${name}.`);
    });
}

async function addSource(
  name: string,
  { openapi, mcp, oauth, dryRun, ...options }: AddOptions,
  command: Command,
): Promise<void> {
  if (!openapi && !mcp) throw new UsageError("Give --openapi or --mcp.");
  const fault = sourceName.safeParse(name).error?.issues[0];
  if (fault) throw new UsageError(`That cannot be a source's name: ${fault.message}.`);
  const add = { name, ...termsOf(options) };
  const { admin, print } = contextOf(command);
  if (openapi) {
    const { compileSource, upload } = await loadUpload();
    const outcome = await upload(admin, { add }, await compileSource(name, openapi, add), {
      reply: addOutcome,
      dryRun,
    });
    return print(outcome, () => describeAdd(outcome, admin.url));
  }
  const outcome = await admin.json("POST", "sources", addOutcome, { body: { ...add, mcp, oauth, dry_run: dryRun } });
  const text = describeAdd(outcome, admin.url);
  if (dryRun || !(oauth === "shared" || (oauth && outcome.tools === 0))) return print(outcome, () => text);
  const signIn = `credentials/${name}/sign-in`;
  const { url } = await admin.json("POST", signIn, z.object({ url: z.string() })).catch((error: unknown) => {
    console.error(
      `${name} is added, but its sign-in could not begin. Try again with POST /admin/api/${signIn}, or remove it.`,
    );
    throw error;
  });
  print({ ...outcome, sign_in_url: url }, () => `${text}\n\nOpen this address to sign in:\n${url}`);
}

async function refresh(admin: AdminClient, name: string, given: string | undefined): Promise<ChangeView> {
  const { kind, document, allow } = await admin.json("GET", pathOf(name), sourceDetail);
  const byGateway = (): Promise<ChangeView> => admin.json("POST", `${pathOf(name)}/refresh`, changeView);
  if (kind === "mcp" && given) throw new UsageError(`${name} is an MCP server, which has no document.`);
  const location = given ?? document;
  if (!location) return byGateway();
  const { compileSource, upload } = await loadUpload();
  try {
    return await upload(admin, { refresh: name }, await compileSource(name, location, { allow }), {
      reply: changeView,
    });
  } catch (error) {
    // Only the gateway has the headers that the document may need.
    if (!given && error instanceof Error && error.cause instanceof DownloadError && error.cause.status)
      return byGateway();
    throw error;
  }
}
