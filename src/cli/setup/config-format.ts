import { isJsonObject } from "../../platform/json.ts";

/** Why a client was not configured. Its file is as it was. */
export class NotConfigured extends Error {}

export type Path = readonly string[];

/** Reads and edits one kind of file. An edit changes the text in place, so comments and layout survive. */
export interface ConfigFormat {
  /** Throws NotConfigured if the text is not valid. */
  parse(text: string): unknown;
  /** `undefined` removes what is at the path. */
  set(text: string, path: Path, value: unknown): string;
}

export function valueAt(document: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) => (isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    document,
  );
}
