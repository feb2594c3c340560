/** The purpose under which `sources.sealed` is sealed. */
export const SOURCE_SEAL_PURPOSE = "source";
