// Whether a cell gives a way to reach a business. Shared with the CLI, so it uses nothing from the Workers runtime.
// A value is judged by its shape, since "not available" has a spelling in every language.
import { isAscii } from "./text.ts";

export type ContactKind = "phone" | "email" | "website";

const MIN_PHONE_DIGITS = 5;
/** As in 1-800-FLOWERS and 310-DRIP. */
const SPELT_PHONE = /\d{3}[ .)-]+[A-Z][A-Z\d-]{3,}/;
const FILLER_DIGITS = /^1?(\d)\1+$|0{7}$|^0?123456789?0?$/;
const EMAIL = /([^\s@<>;,:]+)@([^\s@<>;,.]+)\.[^\s@<>;,]{2,}/u;
/** What people type to get past a form that insists on an address. */
const FILLER_WORD = /^(?:n\/?a|none|null|unknown|x{3,}|no[._-]?(?:e?-?mail|reply|website)|notavailable)$/i;

function isPhone(text: string): boolean {
  const digits = text.normalize("NFKC").replace(isAscii(text) ? /\D/g : /\P{Nd}/gu, "");
  return digits.length >= MIN_PHONE_DIGITS ? !FILLER_DIGITS.test(digits) : SPELT_PHONE.test(text);
}

function isEmail(text: string): boolean {
  const [, mailbox, domain = ""] = EMAIL.exec(text) ?? [];
  return mailbox !== undefined && !FILLER_WORD.test(mailbox) && !FILLER_WORD.test(domain);
}

function isWebsite(text: string): boolean {
  const host = isAscii(text) ? /([A-Za-z\d-]+)\.[A-Za-z]{2}/ : /([\p{L}\p{N}-]+)\.\p{L}{2}/u;
  const label = host.exec(text.replace(/\bwww\./gi, ""))?.[1];
  return label !== undefined && !FILLER_WORD.test(label);
}

const IS_USABLE: Record<ContactKind, (text: string) => boolean> = {
  phone: isPhone,
  email: isEmail,
  website: isWebsite,
};
/** More than any field holds. It bounds the time that the patterns take. */
const MAX_EXAMINED = 400;

/** The text, unless it is a placeholder such as "not available", "n/d" or 000-000-0000. */
export function usableContact(kind: ContactKind, text: string | undefined): string | undefined {
  return text !== undefined && IS_USABLE[kind](text.slice(0, MAX_EXAMINED)) ? text : undefined;
}
