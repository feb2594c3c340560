import * as z from "zod";
import { decimalsOf, plainAmount } from "../../platform/money.ts";
import { readForm } from "./guards.ts";

/** What was typed into a form and what is wrong with it, so that showing it again loses nothing. */
export class FormState {
  readonly #values: Record<string, string | undefined>;
  readonly #errors: Record<string, string>;

  constructor(values: Record<string, string | undefined> = {}, errors: Record<string, string> = {}) {
    this.#values = values;
    this.#errors = errors;
  }

  /** The status of a page that shows this form. */
  get status(): number {
    return Object.keys(this.#errors).length > 0 ? 400 : 200;
  }

  /** The props of the `Field` with this name. */
  field(name: string): { name: string; value?: string; error?: string } {
    return { name, value: this.#values[name], error: this.#errors[name] };
  }
}

/** The form's data, or a `FormState` if the schema refuses it. */
export async function parseForm<Data>(request: Request, schema: z.ZodType<Data>): Promise<Data | FormState> {
  // Browsers send each line break of a text area as CRLF.
  const sent = Object.entries(await readForm(request));
  const values = Object.fromEntries(sent.map(([name, value]) => [name, value.replaceAll("\r\n", "\n")]));
  const parsed = schema.safeParse(values, { error: ({ input }) => (input === undefined ? "fill this in" : undefined) });
  if (parsed.success) return parsed.data;
  const errors = parsed.error.issues.map(({ path, message }) => [
    path[0],
    message.charAt(0).toUpperCase() + message.slice(1),
  ]);
  return new FormState(values, Object.fromEntries(errors));
}

/** A field that takes an amount, as in `1,250.50`, and gives it in the currency's smallest unit. */
export function amountField(currency: string, { signed = false } = {}): z.ZodType<number, string> {
  const decimals = decimalsOf(currency);
  const fraction = decimals > 0 ? `(\\.\\d{1,${decimals}})?` : "";
  const shape = new RegExp(`^${signed ? "-?" : ""}\\p{Sc}?(\\d{1,12}|\\d{1,3}(,\\d{3}){1,3})${fraction}$`, "u");
  return z
    .string()
    .trim()
    .regex(shape, `must be an amount such as 250 or ${plainAmount(9950, currency)}`)
    .transform((amount) => Math.round(Number(amount.replace(/[^\d.-]/g, "")) * 10 ** decimals));
}

/** `amountField` for dollars, or any other currency with two decimals. */
export function dollarsField(): z.ZodType<number, string> {
  return amountField("usd");
}

export function wholeNumberField(): z.ZodType<number, string> {
  return z
    .string()
    .trim()
    .regex(/^(\d{1,15}|\d{1,3}(,\d{3}){1,4})$/, "must be a whole number")
    .transform((digits) => Number(digits.replaceAll(",", "")));
}
