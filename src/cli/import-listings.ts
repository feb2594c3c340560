import { ImportError, ImportUsageError } from "../marketplace/importer/errors.ts";
import { importFile } from "../marketplace/importer/run.ts";
import { CommandError, UsageError } from "./errors.ts";

/** Runs the marketplace's importer, and gives its refusals the CLI's exit codes. */
export const importListings: typeof importFile = (...args) =>
  importFile(...args).catch((error: unknown) => {
    if (!(error instanceof ImportError)) throw error;
    throw error instanceof ImportUsageError ? new UsageError(error.message) : new CommandError(error.message);
  });
