import { pipeline } from "node:stream/promises";
import type { Command } from "commander";
import { encodePath } from "../../platform/files/path.ts";
import { type Asset, assetView, formatBytes, linkView } from "../../platform/files/protocol.ts";
import type { AdminClient } from "../admin-client.ts";
import { localTarget, readRemote, saveAs } from "../assets/get.ts";
import { explainFileError, remotePath } from "../assets/local-files.ts";
import { type PutOptions, putFiles } from "../assets/put.ts";
import { findRemote, listRemote } from "../assets/remote.ts";
import { CommandError, UsageError } from "../errors.ts";
import { namedValues, wholeNumber } from "../options.ts";
import { contextOf, printable, table } from "../output.ts";
import { createProgressBar } from "../progress.ts";

async function existing(admin: AdminClient, given: string): Promise<Asset> {
  const asset = await findRemote(admin, remotePath(given));
  if (!asset) throw new CommandError(`No file has the path ${given}. \`assets list\` shows what is there.`);
  return asset;
}

async function put(source: string, path: string | undefined, options: PutOptions, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const bar = createProgressBar();
  const report = await putFiles(admin, source, path, { ...options, onProgress: bar.update })
    .catch(explainFileError)
    .finally(bar.clear);
  print(report, () =>
    [
      ...report.assets.map((asset) => `Stored ${asset.path} (${formatBytes(asset.size)}, ${asset.content_type})`),
      ...report.skipped.map(({ file, reason }) => `Skipped ${file} (${reason})`),
      ...(report.unchanged.length > 0 ? [`${report.unchanged.length} already there and unchanged.`] : []),
    ].join("\n"),
  );
}

async function get(path: string, destination: string | undefined, _options: unknown, command: Command): Promise<void> {
  const { admin, print, json } = contextOf(command);
  if (destination === "-" && json) throw new UsageError("Choose one of - and --json.");
  const asset = await existing(admin, path);
  const bar = createProgressBar();
  const bytes = readRemote(admin, asset, bar.update);
  if (destination === "-") return pipeline(bytes, process.stdout, { end: false }).finally(bar.clear);
  const file = localTarget(asset.path, destination);
  await saveAs(file, bytes).catch(explainFileError).finally(bar.clear);
  print({ ...asset, file }, () => `Saved ${file} (${formatBytes(asset.size)})`);
}

async function list(prefix: string | undefined, _options: unknown, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const assets = await listRemote(admin, prefix?.replace(/^\//, ""));
  const rows = assets.map(({ path, size, content_type, uploaded_at }) => ({
    path,
    size: formatBytes(size),
    type: content_type,
    uploaded: uploaded_at,
  }));
  print({ assets }, () => table(rows, "No files."));
}

async function remove(paths: string[], { recursive }: { recursive?: boolean }, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  // Every name is found first, so that a mistake in one deletes nothing.
  const deleted = new Set<string>();
  for (const given of paths) {
    const inside = recursive ? await listRemote(admin, `${remotePath(given.replace(/\/$/, ""))}/`) : [];
    for (const { path } of inside.length > 0 ? inside : [await existing(admin, given)]) deleted.add(path);
  }
  for (const path of deleted) await admin.json("DELETE", `assets/${encodePath(path)}`, assetView);
  print({ deleted: [...deleted] }, () => [...deleted].map((path) => `Deleted ${path}`).join("\n"));
}

type LinkOptions = { expiresIn?: number; upload?: boolean; maxBytes?: number };

async function link(given: string, { expiresIn, upload, maxBytes }: LinkOptions, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  if (maxBytes !== undefined && !upload) throw new UsageError("--max-bytes needs --upload.");
  const path = remotePath(given);
  const body = { path, method: upload ? "PUT" : "GET", expires_in: expiresIn, max_bytes: maxBytes };
  const signed = await admin.json("POST", "asset-links", linkView, { body, repeatable: true });
  if (!upload && !(await findRemote(admin, path))) console.error(printable(`Warning: no file is at ${path} yet.`));
  print(signed, () => signed.url);
}

export function addAssetCommands(program: Command): void {
  const assets = program.command("assets").description("upload, fetch and share files");

  assets
    .command("put")
    .description("upload a file or a folder")
    .argument("<source>", "a file or a folder")
    .argument("[path]", "where it goes, under its own name by default. private/… is served only by signed link")
    .option("--type <content type>", "default: from the extension")
    .option("--cache-control <value>", "such as max-age=3600")
    .option("--content-encoding <name>", "for a file that is already compressed, such as gzip")
    .option("--content-disposition <value>", "such as attachment")
    .option("--meta <name=value>", "custom metadata; repeatable. MCP clients see title and description", namedValues)
    .action(put);

  assets
    .command("get")
    .description("download a file")
    .argument("<path>")
    .argument("[destination]", "a file, a folder, or - for standard output")
    .action(get);

  assets.command("list [prefix]").description("list files by path").action(list);

  assets
    .command("delete <paths...>")
    .description("delete files")
    .option("-r, --recursive", "delete everything in these folders")
    .action(remove);

  assets
    .command("link <path>")
    .description("print a signed link, which needs no key")
    .option("--expires-in <seconds>", "default: an hour; at most 30 days", wholeNumber)
    .option("--upload", "a link to PUT the file, not to GET it")
    .option("--max-bytes <size>", "the largest upload that it takes (default: 100 MiB)", wholeNumber)
    .action(link);
}
