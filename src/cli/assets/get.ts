import { createHash, randomUUID } from "node:crypto";
import { createWriteStream, existsSync, statSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { encodePath } from "../../platform/files/path.ts";
import type { Asset } from "../../platform/files/protocol.ts";
import { type AdminClient, GatewayRefusal } from "../admin-client.ts";
import { CommandError, isSystemError } from "../errors.ts";
import type { Progress } from "../progress.ts";

const MAX_FRUITLESS_ATTEMPTS = 3;

type OnProgress = (progress: Progress) => void;

/** A file's stored bytes. A broken transfer is resumed, and the end is reached only if the checksum holds. */
export async function* readRemote(
  admin: AdminClient,
  asset: Asset,
  onProgress: OnProgress,
): AsyncGenerator<Uint8Array> {
  const { path, size, etag, sha256 } = asset;
  const hash = createHash("sha256");
  let done = 0;
  for (let fruitless = 0; done < size; fruitless++) {
    if (fruitless === MAX_FRUITLESS_ATTEMPTS) {
      throw new CommandError(`The download of ${path} keeps breaking off, after ${done} of ${size} bytes.`);
    }
    const headers = { "If-Match": etag, Range: `bytes=${done}-` };
    const response = await admin.send("GET", `assets/${encodePath(path)}`, { headers }).catch((error) => {
      if (!(error instanceof GatewayRefusal && error.status === 412)) throw error;
      throw new CommandError(`${path} was replaced during the download. Run the command again.`);
    });
    for await (const chunk of untilBroken(response)) {
      hash.update(chunk);
      done += chunk.length;
      fruitless = -1;
      onProgress({ label: path, done, total: size });
      yield chunk;
    }
  }
  if (sha256 && hash.digest("hex") !== sha256) {
    throw new CommandError(`What arrived of ${path} does not match its checksum.`);
  }
}

async function* untilBroken(response: Response): AsyncGenerator<Uint8Array> {
  try {
    yield* response.body ?? [];
  } catch {
    // The caller sees that bytes are missing, and asks for the rest.
  }
}

/** A file is overwritten only if it was named. */
export function localTarget(path: string, given?: string): string {
  const isFolder = given === undefined || statSync(given, { throwIfNoEntry: false })?.isDirectory();
  if (!isFolder) return given;
  const target = join(given ?? ".", posix.basename(path));
  if (existsSync(target)) throw new CommandError(`${target} exists. To overwrite it, name it as the destination.`);
  return target;
}

/** Leaves `target` as it was unless every byte arrives. */
export async function saveAs(target: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
  // Renaming over a device or a pipe, such as /dev/null, would replace it.
  if (statSync(target, { throwIfNoEntry: false })?.isFile() === false)
    return pipeline(bytes, createWriteStream(target));
  if (!existsSync(dirname(target))) throw new CommandError(`There is no folder ${dirname(target)}.`);
  const partial = join(dirname(target), `.edgewicket-${randomUUID()}.part`);
  try {
    await pipeline(bytes, createWriteStream(partial));
    await rename(partial, target);
  } catch (error) {
    // The system's message goes on to name the temporary file, which the user never asked for.
    throw isSystemError(error) ? new CommandError(`Cannot write ${target} (${error.message.split(", ")[0]}).`) : error;
  } finally {
    // If it could not be made, it cannot be looked for either.
    await rm(partial, { force: true }).catch(() => undefined);
  }
}
