/** The command could not do its job. Its message is for the user; exit code 1. */
export class CommandError extends Error {}

/** The command was called wrongly; exit code 2. */
export class UsageError extends CommandError {}
