// Renders the table of settings in docs/reference/settings.md from their schema.
import type { ZodType } from "zod";
import { code, table } from "./reference-markdown.ts";

const GENERATED = /(<!-- Generated .*-->\n)[\s\S]*(<!-- End of the generated table\. -->)/;

function defaultOf(schema: ZodType): string {
  const unset = schema.safeParse(undefined);
  if (!unset.success) return "Required";
  const value = String(unset.data ?? "");
  return value === "" ? "Unset" : code(value);
}

/** Gives the page with its table rewritten, and its other text as it was. */
export function settingsReference(page: string, settings: Record<string, ZodType>): string {
  if (!GENERATED.test(page)) throw new Error("The settings page has lost the comments around its generated table.");
  const rows = Object.entries(settings).map(([name, schema]) => {
    if (!schema.description) throw new Error(`End the schema of ${name} with .describe("…").`);
    return [code(name), defaultOf(schema), schema.description];
  });
  const rendered = table(["Name", "Default", "Meaning"], rows);
  return page.replace(GENERATED, (_match, start: string, end: string) => `${start}\n${rendered}\n\n${end}`);
}
