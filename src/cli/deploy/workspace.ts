// The files that wrangler is handed during a deploy. The project's own configuration is never edited.

import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import * as z from "zod";
import { parseJson } from "../../platform/json.ts";
import { CommandError } from "../errors.ts";
import { importWrangler, readWranglerConfig, runWrangler } from "../wrangler.ts";
import { remedyFor } from "./remedies.ts";
import { splitWorker } from "./split.ts";

const deployRecord = z.object({ type: z.literal("deploy"), version_id: z.string() });

export class Workspace {
  readonly #folder = mkdtempSync(join(tmpdir(), "edgewicket-deploy-"));
  readonly #original: string;
  /** Beside the original, since its paths are relative. */
  readonly #copy: string;

  /** In the project too, so that the source maps' paths stay within it. */
  readonly #modules: string;
  /** What makes wrangler upload those in place of a build of its own. */
  #prebuilt = {};

  constructor(configPath: string) {
    this.#original = configPath;
    this.#copy = join(dirname(configPath), `.wrangler.deploy.${process.pid}.json`);
    this.#modules = resolve(dirname(configPath), ".wrangler/tmp", `modules-${process.pid}`);
    process.once("exit", () => {
      for (const path of [this.#folder, this.#copy, this.#modules]) rmSync(path, { recursive: true, force: true });
    });
    // Left to itself, a signal ends the process with no exit event, and the secrets would stay on the disk.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));
  }

  /** Runs wrangler on the project's configuration, with `changes` laid over it. */
  async run(args: readonly string[], changes: object = {}): Promise<void> {
    const { experimental_readRawConfig: readRaw } = await importWrangler();
    const raw = readRaw({ config: this.#original }).rawConfig;
    const name = process.env.CLOUDFLARE_ENV;
    Object.assign((name && raw.env?.[name]) || raw, changes);
    writeFileSync(this.#copy, JSON.stringify(raw));
    await runWrangler([...args, "--config", this.#copy]).catch((error: Error) => {
      error.message += remedyFor(error.message);
      throw error;
    });
  }

  /** Throws if the Worker does not build. Otherwise resolves to why it is one file, unless it is split or `whole`. */
  async build(changes: object, { whole }: { whole: boolean }): Promise<string | undefined> {
    const metafile = join(this.#folder, "metafile.json");
    await this.run(["deploy", "--dry-run", "--metafile", metafile], changes);
    if (whole) return undefined;
    const split = await splitWorker(await readWranglerConfig(), { metafile, folder: this.#modules });
    if ("reason" in split) return split.reason;
    this.#prebuilt = {
      main: join(this.#modules, split.modules[0]),
      base_dir: this.#modules,
      no_bundle: true,
      find_additional_modules: true,
      rules: [{ type: "ESModule", globs: ["*.js"] }],
      minify: false,
    };
    return undefined;
  }

  /** Returns the path of a private file that lasts until the process ends. */
  write(name: string, text: string): string {
    const path = join(this.#folder, name);
    writeFileSync(path, text, { mode: 0o600 });
    return path;
  }

  /** Code and secrets go up as one version, so the Worker never runs without them. Resolves to the version's id. */
  async upload(changes: object, secrets: Record<string, string>): Promise<string> {
    // JSON, since wrangler would expand each "$" in a dotenv file.
    const secretsFile = this.write("secrets.json", JSON.stringify(secrets));
    const records = join(this.#folder, "output.jsonl");
    // wrangler appends, so an earlier upload's version would be read as this one's.
    rmSync(records, { force: true });
    process.env.WRANGLER_OUTPUT_FILE_PATH = records;
    const secretArgs = Object.keys(secrets).length > 0 ? ["--secrets-file", secretsFile] : [];
    await this.run(["deploy", ...secretArgs], { ...changes, ...this.#prebuilt }).finally(() => rmSync(secretsFile));
    const lines = existsSync(records) ? readFileSync(records, "utf8").split("\n") : [];
    const [version] = lines.flatMap((line) => deployRecord.safeParse(parseJson(line)).data?.version_id ?? []);
    if (version) return version;
    throw new CommandError(
      "wrangler ended without deploying. Run `npx wrangler deploy` in a terminal to see what it asks.",
    );
  }
}
