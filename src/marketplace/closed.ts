// Columns that flag a business as closed. Shared with the CLI, so it uses nothing from the Workers runtime.
import { squash } from "./text.ts";

const OF = "(?:is|has)?(?:business|bus|company|store|location|licen[cs]e|currently|still)?(?:is)?";
const flag = (words: string): RegExp => new RegExp(`^${OF}(?:${words})(?:flag|ind|indicator|yn)?$`);

const CLOSED = flag(
  "(?:perm(?:anently)?|temporarily)?closed(?:permanently|down)?|outofbusiness|inactive|defunct|ceased|dissolved|" +
    "fermee?(?:definitivement)?|cerrad[oa](?:permanentemente)?|fechad[oa]|chius[oa]|(?:dauerhaft)?geschlossen|gesloten",
);
/** Not a bare "open", which on a map export says whether the door was open at that hour. */
const ACTIVE = flag("active|actif|activ[oa]|ativ[oa]|attiv[oa]|aktiv|actief|operating|operational|inbusiness|trading");
const YES = /^(?:y|yes|t|true|1|10|x|o|oui|vrai|s|si|sim|j|ja|wahr|verdadero|closed)$/;
const NO = /^(?:n|no|f|false|0|00|non|faux|nao|nein|nee|falsch|falso|inactive)$/;

/** For a column such as `permanently_closed` or `active`, the test of whether its value means closed. */
export function closedFlag(column: string): ((value: string) => boolean) | undefined {
  const name = squash(column.slice(column.lastIndexOf(".") + 1));
  // Squashed, a data frame's 1.0 and 0.0 are 10 and 00.
  if (CLOSED.test(name)) return (value) => YES.test(squash(value));
  if (ACTIVE.test(name) || name === "isopen") return (value) => NO.test(squash(value));
  return name.endsWith("status") ? (value) => value === "CLOSED_PERMANENTLY" : undefined;
}

export function flaggedClosed(columns: Record<string, string>): boolean {
  return Object.entries(columns).some(([name, value]) => closedFlag(name)?.(value));
}
