/** The file could not be imported. The message is for the person who ran the import. */
export class ImportError extends Error {}

/** An option is wrong, rather than the file. */
export class ImportUsageError extends ImportError {}
