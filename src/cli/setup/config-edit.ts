// Puts a server's entry into the text of a client's configuration, and changes nothing else there.

import { isDeepStrictEqual } from "node:util";
import { KEY_PREFIX } from "../../builders/keys/key-format.ts";
import { isJsonObject } from "../../platform/json.ts";
import type { ClientSetup, Connection } from "../../ui/client-setups.ts";
import { type ConfigFormat, NotConfigured, type Path, valueAt } from "./config-format.ts";

/** Left over from another way of connecting, any of these would contradict the new entry. */
const TRANSPORT_FIELDS = [
  "type",
  "transport",
  "url",
  "httpUrl",
  "serverUrl",
  "command",
  "args",
  "env",
  "bearer_token_env_var",
];

/** Whether an existing entry is for a gateway, rather than another server that happens to have the name. */
function isGatewayEntry(entry: unknown, { url }: Connection): boolean {
  const text = JSON.stringify(entry);
  return text.includes(KEY_PREFIX) || text.includes(`"${new URL(url).origin}/`);
}

export function assertReplaceable(entry: unknown, connection: Connection): void {
  if (entry === undefined || isGatewayEntry(entry, connection)) return;
  throw new NotConfigured(`it has another server called ${connection.name}; choose a different --name`);
}

/** The address that an entry had, when it was not this one. */
export function otherAddress(entry: unknown, { url }: Connection): string | undefined {
  const text = JSON.stringify(entry ?? null);
  return text.includes(JSON.stringify(url)) ? undefined : /"(https?:[^"]+)"/.exec(text)?.[1];
}

/** Opencode 2 lists its servers one level further down. */
function sectionIn(document: unknown, section: string): Path {
  const nested = valueAt(document, [section, "servers"]);
  return section === "mcp" && isJsonObject(nested) && typeof nested.type !== "string"
    ? [section, "servers"]
    : [section];
}

export interface Edit {
  text: string;
  /** The entry as it was, if there was one. */
  earlier: unknown;
}

export function withServer(
  format: ConfigFormat,
  text: string,
  config: NonNullable<ClientSetup["config"]>,
  connection: Connection,
): Edit {
  const document = format.parse(text);
  const section = sectionIn(document, config.section);
  const servers = valueAt(document, section);
  if (!isJsonObject(document) || (servers !== undefined && !isJsonObject(servers))) {
    throw new NotConfigured(`it has no place for servers under "${config.section}"`);
  }
  const path = [...section, connection.name];
  const earlier = valueAt(document, path);
  assertReplaceable(earlier, connection);

  const changes = changesTo(earlier, config.entry(connection), path);
  if (isJsonObject(earlier)) {
    const stale = TRANSPORT_FIELDS.filter((field) => field in earlier && !(field in config.entry(connection)));
    changes.push(...stale.map((field): Change => [[...path, field], undefined]));
  }
  const edited = attempt(format, text, changes);
  if (edited === undefined) throw new NotConfigured("its layout does not allow a safe edit");
  return { text: edited, earlier };
}

type Change = [Path, unknown];

/** Goes field by field, so that what the user has added to the entry, such as a timeout, stays. */
function changesTo(earlier: unknown, wanted: unknown, path: Path, anyCase = false): Change[] {
  if (!isJsonObject(earlier) || !isJsonObject(wanted))
    return isDeepStrictEqual(earlier, wanted) ? [] : [[path, wanted]];
  return Object.entries(wanted).flatMap(([name, value]) => {
    const spelt = (anyCase && Object.keys(earlier).find((key) => key.toLowerCase() === name.toLowerCase())) || name;
    return changesTo(valueAt(earlier, [spelt]), value, [...path, spelt], name.endsWith("headers"));
  });
}

/** The edited text, only if reading it back gives the old document with just these changes. */
function attempt(format: ConfigFormat, text: string, changes: readonly Change[]): string | undefined {
  const expected = changes.reduce((document, [path, value]) => changed(document, path, value), format.parse(text));
  try {
    const edited = changes.reduce((draft, [path, value]) => format.set(draft, path, value), text);
    return isDeepStrictEqual(format.parse(edited), expected) ? edited : undefined;
  } catch {
    return undefined;
  }
}

function changed(document: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const table = { ...(isJsonObject(document) ? document : {}), [key]: changed(valueAt(document, [key]), rest, value) };
  return Object.fromEntries(Object.entries(table).filter(([, field]) => field !== undefined));
}
