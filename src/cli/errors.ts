/** The command could not do its job. Its message is for the user; exit code 1. */
export class CommandError extends Error {}

/** The command was called wrongly; exit code 2. */
export class UsageError extends CommandError {}

/** A failure that the operating system reported, such as a missing file. It is the user's to deal with. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** `fetch` says only that it failed, and keeps the reason in `cause`. */
export function cannotReach(address: string, error: Error): string {
  return `Cannot reach ${address} (${(error.cause instanceof Error ? error.cause : error).message}).`;
}
