import type { Resolver } from "../../sectors/resolver.ts";
import { squash } from "../../text.ts";
import { osmKeyOf } from "../columns/categories.ts";
import type { Layout } from "../columns/layout.ts";
import { tidy } from "../values/text.ts";
import type { Found, RowFields } from "./row-fields.ts";

const MAX_LABEL_CHARACTERS = 300;
const NAICS_CODE = /^(\d{2,6})(?:\.0)?(?![\d-]|[.,]\d)/;

export interface Classified {
  sector: string | null;
  /** What the file calls the business's trade, for its card. */
  label: string | undefined;
}

const itemsOf = (text: string): string[] => text.split(/ ?[;,|] ?/);

export function categoryReader(
  layout: Layout,
  resolver: Resolver,
  givenSector: string | undefined,
): (name: string, fields: RowFields) => Classified {
  const columnsOf = (pattern: RegExp): number[] =>
    layout.columns.flatMap((name, column) =>
      layout.osmKeys.length > 0 && pattern.test(osmKeyOf(name)) ? [column] : [],
    );
  const [details, brands] = [columnsOf(/^(?:cuisine|healthcare:speciality|beauty|sport)$/), columnsOf(/^brand$/)];

  /** Finest first. */
  function categoriesOf(fields: RowFields): Found[] {
    const worded = fields
      .all("category")
      .filter(({ text }) => /\p{L}/u.test(text))
      .map((found) => ({ ...found, text: lastLevel(unquoted(tidy(found.cell)).replace(/[,;]?\n+/g, "; ")) }));
    // A list of all that a business does is no finer than the column with its main trade.
    const lists = (list: Found, main: Found): boolean =>
      itemsOf(list.text).length > 1 && itemsOf(list.text).some((item) => squash(item) === squash(main.text));
    const main = worded.find((found) => worded.some((list) => list !== found && lists(list, found)));
    return main && worded[0] && lists(worded[0], main) ? [main, ...worded.filter((found) => found !== main)] : worded;
  }

  function tagsOf(fields: RowFields): { key: string; value: string }[] {
    return layout.osmKeys.flatMap(({ key, column }) =>
      fields
        .valuesIn([column])
        .flatMap(({ text }) => itemsOf(text.toLowerCase()))
        .filter((value) => !/^(?:yes|no|nan|none)$/.test(value))
        .map((value) => ({ key, value })),
    );
  }

  /** "restaurant; sushi". Only a car dealer's brand is what it sells, and not who it is. */
  function osmLabel(fields: RowFields, tags: { key: string; value: string }[]): string {
    const sellsCars = tags.some(({ key, value }) => key === "shop" && value === "car");
    const more = fields.valuesIn([...details, ...(sellsCars ? brands : [])]).flatMap(({ text }) => itemsOf(text));
    const trades = tags.map(({ key, value }) =>
      sellsCars && key === "shop" && value === "car" ? "car dealer" : value,
    );
    return [...new Set([...trades, ...more])].join("; ").replaceAll("_", " ").slice(0, MAX_LABEL_CHARACTERS);
  }

  return (name, fields) => {
    const categories = categoriesOf(fields);
    const tags = tagsOf(fields);
    const naics = layout.mapped.has("category") && !layout.mapped.has("naics") ? [] : fields.all("naics");
    const codes = [
      ...naics.flatMap(({ text }) => NAICS_CODE.exec(text)?.[1] ?? []).sort((a, b) => b.length - a.length),
      ...tags.map(({ key, value }) => `${key}=${value}`),
    ];
    // Some directories head their category column "Description".
    const [description] = layout.fields.has("category") || codes.length > 0 ? [] : fields.all("description");
    const sector =
      givenSector ??
      (description && resolver.classify({ category: description.text })) ??
      resolver.classify({ name, codes, categories: categories.map(({ text }) => text) });

    if (tags.length > 0) return { sector, label: osmLabel(fields, tags) };
    const labels = categories.filter(({ text }) => text !== sector);
    const telling = sector ? labels.find(({ text }) => resolver.classify({ category: text }) === sector) : undefined;
    return { sector, label: fields.take(telling ?? labels[0]) };
  };
}

/** "Construction > Specialty trades > Roofing" is its last level. One or two slashes make a list instead. */
function lastLevel(text: string): string {
  const levels = text.split(text.includes(" > ") ? " > " : " / ");
  const isPath = text.includes(" > ") || (levels.length > 3 && text.length > 80);
  return isPath ? (levels.at(-1) ?? text) : text;
}

/** A list as a program prints it, `['Sushi Bars', 'Japanese']`, becomes "Sushi Bars; Japanese". */
function unquoted(text: string): string {
  const items = /^\[\s*["'](.*)["']\s*\]$/s.exec(text)?.[1];
  return items?.split(/["'] ?[,;]\s*["']/).join("; ") ?? text;
}
