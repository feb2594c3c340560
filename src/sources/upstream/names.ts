// The names under which an upstream's tools and prompts are offered.
import { portableName } from "../../tools/declaration.ts";
import type { UpstreamOptions } from "./options.ts";

const MAX_STEM_LENGTH = 56;

export interface PublicName {
  name: string;
  /** Not listed. Version 0.1.0 offered the entry under it, so it can still be called. */
  alias?: string;
}

/**
 * By the upstream's own names, and the same in whatever order they come. A portable name keeps its spelling. Another is
 * made portable, and gains a checksum if that loses letters or would make it another's.
 */
export function publicNames(
  { name: pack, prefix }: UpstreamOptions,
  listed: readonly string[],
): Map<string, PublicName> {
  const fullName = (name: string): string => (prefix === false ? name : `${pack}__${name}`);
  const rivals = Map.groupBy(new Set(listed), (name) => portableName(fullName(name)));
  const names = new Map<string, PublicName>();
  for (const [portable, group] of rivals) {
    const heir = group.find((name) => fullName(name) === portable) ?? group[0];
    for (const name of group) {
      const isPlain = fullName(name) === portable || (group.length === 1 && /^[ -~]+$/.test(name));
      const unaccented = fullName(name).normalize("NFKD").replace(/\p{M}/gu, "");
      const stem = portableName(unaccented).slice(0, MAX_STEM_LENGTH);
      const distinct = {
        name: `${stem}${stem.endsWith("_") ? "" : "_"}${checksum(name)}`,
        alias: name === heir ? portable : undefined,
      };
      names.set(name, isPlain ? { name: portable } : distinct);
    }
  }
  return names;
}

/** FNV-1a. */
function checksum(name: string): string {
  const hash = new TextEncoder().encode(name).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(36).padStart(7, "0");
}
