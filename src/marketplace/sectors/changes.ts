// The admin API shows a sector whole. The database keeps only how it differs from the built-in one.
import * as z from "zod";
import { HttpError } from "../../library.ts";
import { validated } from "../../library-lazy.ts";
import type { BuiltInSector } from "./built-in/shared.ts";
import { builtInCodes, defineSector, mapLists } from "./definition.ts";
import { expandPhrases, toPhraseList } from "./phrases.ts";
import { LIST_NAMES, type Sector, sectorSchema } from "./sector.ts";
import type { SectorName, SectorRow } from "./store.ts";
import { Tagger } from "./tagger.ts";

const MAX_STORED_PHRASES = 2000;
const MAX_CHANGED_TAGS = 200;

const phraseLists = z.record(z.string(), z.array(z.string()));
const tagName = z
  .string()
  .max(40)
  .regex(/^[\p{Ll}\p{Lo}\p{N}][\p{Ll}\p{Lo}\p{M}\p{N} '-]*$/u, "a tag is lower-case words, such as dim sum");

export const sectorChange = z.strictObject({
  label: z.string().optional(),
  /** Each list given replaces the present one. Here and below, `related` and `codes` count as lists. */
  vocabulary: phraseLists.default({}),
  add: phraseLists.default({}),
  remove: phraseLists.default({}),
  /** Each tag given gets these phrases in place of its present ones. Null removes the tag. */
  tags: z.record(tagName, z.array(z.string().min(1).max(100)).max(100).nullable()).default({}),
});

function folded(phrases: readonly string[]): string[] {
  return phrases.length === 0 ? [] : toPhraseList(phrases).split(",");
}

export function describeSector(name: SectorName, builtIn?: BuiltInSector, row?: SectorRow): Sector {
  const { related, ...vocabulary } = mapLists((list) => {
    const removed = new Set(row?.removed[list]);
    const kept = expandPhrases(builtIn?.[list] ?? "").filter((phrase) => !removed.has(phrase));
    return [...new Set([...(row?.vocabulary[list] ?? []), ...kept])];
  });
  const { codes, overrides } = defineSector(name, builtIn, row);
  return {
    ...name,
    vocabulary,
    related,
    codes: [...codes()],
    tags: new Tagger(new Map([[name.id, row?.tags ?? {}]])).describe(name.id),
    overrides: [...new Set(expandPhrases(overrides))],
  };
}

/** The row that stores a sector after a change. */
export function changedRow(
  name: SectorName,
  change: z.output<typeof sectorChange>,
  builtIn?: BuiltInSector,
  row?: SectorRow,
): SectorRow {
  const present = describeSector(name, builtIn, row);
  const lists = new Map(
    Object.entries({ ...present.vocabulary, related: present.related, codes: present.codes, ...change.vocabulary }),
  );
  for (const [list, phrases] of Object.entries(change.add))
    lists.set(list, [...new Set([...(lists.get(list) ?? []), ...phrases])]);
  for (const [list, phrases] of Object.entries(change.remove)) {
    const formOf = (all: readonly string[]): readonly string[] => (list === "codes" ? all : folded(all));
    const [gone, listed] = [new Set(formOf(phrases)), lists.get(list) ?? []];
    const forms = formOf(listed);
    lists.set(
      list,
      listed.filter((_, position) => !gone.has(forms[position] ?? "")),
    );
  }
  const { codes, related, ...vocabulary } = Object.fromEntries(lists);
  const wanted = validated({ ...name, vocabulary, related, codes }, sectorSchema);
  const wantedLists = { ...wanted.vocabulary, related: wanted.related };

  const differences = mapLists((list) =>
    difference(wantedLists[list], expandPhrases(builtIn?.[list] ?? ""), row?.vocabulary[list]),
  );
  const codeDifference = difference(wanted.codes, builtInCodes(builtIn));
  const tooLong = LIST_NAMES.find((list) => differences[list].added.length > MAX_STORED_PHRASES);
  if (tooLong) throw new HttpError(400, `${tooLong} is limited to 2,000 phrases besides the built-in ones.`);
  const tags = { ...row?.tags, ...change.tags };
  if (Object.keys(tags).length > MAX_CHANGED_TAGS)
    throw new HttpError(400, "A sector is limited to 200 tags besides the built-in ones.");
  return {
    id: wanted.id,
    label: wanted.label,
    vocabulary: Object.fromEntries(
      LIST_NAMES.flatMap((list) => (differences[list].added.length > 0 ? [[list, differences[list].added]] : [])),
    ),
    codes: codeDifference.added,
    removed: { ...mapLists((list) => differences[list].removed), codes: codeDifference.removed },
    tags,
  };
}

/** What was stored before stays stored, even if it has since been built in, so that it keeps its precedence. */
function difference(
  wanted: readonly string[],
  builtIn: readonly string[],
  stored: readonly string[] = [],
): { added: string[]; removed: string[] } {
  const [isWanted, isBuiltIn, isStored] = [new Set(wanted), new Set(builtIn), new Set(stored)];
  return {
    added: wanted.filter((item) => !isBuiltIn.has(item) || isStored.has(item)),
    removed: builtIn.filter((item) => !isWanted.has(item)),
  };
}
