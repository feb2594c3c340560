import { overrides, type SectorDefinition } from "./definition.ts";

/** A sector; "trade-only" for a business that does not serve the public; undefined when the codes do not say. */
export type CodeVerdict = SectorDefinition | "trade-only" | undefined;

/** NAICS farming, mining, utilities, manufacturing, wholesale (41 in Canada, 42 in the US, 43 in Mexico), head offices and government. */
const TRADE_ONLY_NAICS = /^(?:11|2[12]|3[1-3]|4[1-3]|55|9[1-3])/;
const TRADE_ONLY_TAGS = /^(?:shop=(?:wholesale|vacant)|office=(?:company|government)|industrial=|man_made=works)/;

/** Finds the sector that NAICS codes or OpenStreetMap tags mean. */
export class CodeIndex {
  readonly #byCode = new Map<string, SectorDefinition>();

  constructor(sectors: readonly SectorDefinition[]) {
    for (const sector of sectors) {
      for (const code of sector.codes()) {
        if (!this.#byCode.has(code) || overrides(sector, code)) this.#byCode.set(code, sector);
      }
    }
  }

  lookUp(given: readonly string[]): CodeVerdict {
    // A speciality is finer than the tag that it goes with.
    const codes = given
      .map((code) => code.trim().toLowerCase())
      .sort((a, b) => Number(b.includes(":")) - Number(a.includes(":")));
    for (const code of codes) {
      const prefixes = /^\d+$/.test(code) ? [6, 5, 4, 3, 2].map((length) => code.slice(0, length)) : [code];
      const sector = prefixes.map((prefix) => this.#byCode.get(prefix)).find((found) => found !== undefined);
      if (sector) return sector;
    }
    return codes.some((code) => TRADE_ONLY_NAICS.test(code) || TRADE_ONLY_TAGS.test(code)) ? "trade-only" : undefined;
  }
}
