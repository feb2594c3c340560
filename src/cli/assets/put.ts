import { type Asset, METADATA_HEADER, METADATA_NAME } from "../../platform/files/protocol.ts";
import type { AdminClient } from "../admin-client.ts";
import { CommandError, UsageError } from "../errors.ts";
import type { Progress } from "../progress.ts";
import { type Selection, selectFiles, sha256OfFile } from "./local-files.ts";
import { listRemote } from "./remote.ts";
import { assertStorable, uploadFile } from "./upload-file.ts";

export interface PutOptions {
  type?: string;
  cacheControl?: string;
  contentEncoding?: string;
  contentDisposition?: string;
  meta?: [string, string][];
  onProgress?: (progress: Progress) => void;
}

export interface PutReport extends Pick<Selection, "skipped"> {
  assets: Asset[];
  /** Paths that already held the same bytes. */
  unchanged: string[];
}

/** Uploads a file, or a folder. Running it again after an interruption sends only what is missing. */
export async function putFiles(
  admin: AdminClient,
  source: string,
  destination?: string,
  options: PutOptions = {},
): Promise<PutReport> {
  const headers = headersFor(options);
  const { files, skipped, prefix } = await selectFiles(source, destination);
  files.forEach(assertStorable);
  // New headers or metadata can only be set by storing the file again.
  const stored = prefix === undefined || Object.keys(headers).length > 0 ? [] : await listRemote(admin, prefix);
  const storedSha256 = new Map(stored.map(({ path, sha256 }) => [path, sha256]));

  const report: PutReport = { assets: [], unchanged: [], skipped };
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  for (const file of files) {
    const onSent = (bytes: number): void => {
      done += bytes;
      options.onProgress?.({ label: file.path, done, total });
    };
    onSent(0);
    const sha256 = await sha256OfFile(file.file);
    if (storedSha256.get(file.path) === sha256) {
      report.unchanged.push(file.path);
      onSent(file.size);
      continue;
    }
    const asset = await uploadFile(admin, { ...file, sha256, headers, onSent }).catch((error) => {
      if (prefix === undefined || !(error instanceof CommandError)) throw error;
      throw new CommandError(`${error.message} The upload stopped at ${file.file}. Run it again to complete it.`);
    });
    report.assets.push(asset);
  }
  return report;
}

function headersFor({ meta = [], ...options }: PutOptions): Record<string, string> {
  const headers: Record<string, string> = {};
  const given = {
    "Content-Type": options.type,
    "Cache-Control": options.cacheControl,
    "Content-Encoding": options.contentEncoding,
    "Content-Disposition": options.contentDisposition,
  };
  for (const [name, value] of Object.entries(given)) {
    if (!value) continue;
    if (!/^[ -~]+$/.test(value)) throw new UsageError(`${name} is an HTTP header, so it must be plain ASCII.`);
    headers[name] = value;
  }
  for (const [name, value] of meta) {
    if (!METADATA_NAME.test(name.toLowerCase())) {
      throw new UsageError(`--meta "${name}": a name is up to 64 letters, digits, _ or -.`);
    }
    headers[METADATA_HEADER + name.toLowerCase()] = encodeURIComponent(value);
  }
  return headers;
}
