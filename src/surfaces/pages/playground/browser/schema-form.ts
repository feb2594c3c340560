// Form fields from a JSON Schema. A field left blank is left out, and the gateway judges the rest.
import { el, fill, uniqueId } from "../../../../ui/browser/dom.ts";

export interface FieldSchema {
  type?: string;
  title?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  oneOf?: { const?: unknown; title?: string }[];
  maxLength?: number;
  properties?: Record<string, FieldSchema>;
  required?: string[];
  "x-mcp-header"?: string;
}

export type Values = Record<string, unknown>;
export type Suggest = (name: string, typed: string, others: Values) => Promise<string[]>;

interface Control {
  input: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
  /** Not called while the input is blank. */
  read(): unknown;
}

const LONGEST_LINE = 500;
const TYPING_PAUSE_MS = 250;

export function schemaFields(schema: FieldSchema, suggest?: Suggest): { element: HTMLElement; values(): Values } {
  const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => ({
    name,
    field,
    required: schema.required?.includes(name) ?? false,
    ...controlFor(field),
  }));
  const values = (): Values =>
    Object.fromEntries(fields.filter(({ input }) => input.value !== "").map(({ name, read }) => [name, read()]));

  const rows = fields
    .sort((a, b) => Number(b.required) - Number(a.required) || Number(isTall(a.input)) - Number(isTall(b.input)))
    .map(({ name, field, required, input }) => {
      const id = uniqueId();
      Object.assign(input, { id, required, spellcheck: false, autocomplete: "off" });
      if (field.default !== undefined) input.setAttribute("placeholder", textOf(field.default));
      if (field.description) input.setAttribute("aria-describedby", `${id}-hint`);
      const kind = [field.type ?? "any", required && "required"].filter(Boolean).join(", ");
      return el(
        "div",
        { className: isTall(input) ? "field whole-row" : "field" },
        el("label", { htmlFor: id }, field.title ?? name, " ", el("span", { className: "hint" }, kind)),
        input,
        suggest && suggestions(input, () => suggest(name, input.value, values())),
        field.description && el("p", { className: "hint", id: `${id}-hint` }, field.description),
      );
    });
  return { element: el("div", { className: "arguments", hidden: rows.length === 0 }, ...rows), values };
}

function isTall(input: Control["input"]): boolean {
  return input instanceof HTMLTextAreaElement;
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function controlFor(field: FieldSchema): Control {
  const listed = field.enum ?? (field.type === "boolean" ? [true, false] : undefined);
  const choices = listed?.map((value) => ({ const: value, title: undefined })) ?? field.oneOf;
  if (choices?.every((choice) => "const" in choice)) {
    const options = choices.map((choice, index) => new Option(choice.title ?? textOf(choice.const), String(index)));
    const input = el("select", {}, new Option("Not set", ""), ...options);
    return { input, read: () => choices[Number(input.value)]?.const };
  }
  if (field.type === "number" || field.type === "integer") {
    const input = el("input", { type: "number", step: field.type === "number" ? "any" : "1" });
    return { input, read: () => input.valueAsNumber };
  }
  if (field.type === "string") {
    const input = (field.maxLength ?? 0) > LONGEST_LINE ? el("textarea", { rows: 2 }) : el("input", { type: "text" });
    return { input, read: () => input.value };
  }
  return jsonControl(field);
}

/** A field that takes several types takes plain text too. */
function jsonControl({ type, required = [] }: FieldSchema): Control {
  const members = required.map((name) => `${JSON.stringify(name)}: …`).join(", ");
  const input = el("textarea", {
    rows: 2,
    className: "mono",
    placeholder: type === "array" ? "[ ]" : type ? `{${members || " "}}` : "",
  });
  function read(): unknown {
    input.setCustomValidity("");
    try {
      return JSON.parse(input.value);
    } catch {
      if (type && input.value) input.setCustomValidity(`Write this ${type} in JSON.`);
      return input.value;
    }
  }
  input.addEventListener("input", read);
  return { input, read };
}

function suggestions(input: HTMLElement, fetchValues: () => Promise<string[]>): HTMLElement {
  const list = el("datalist", { id: uniqueId() });
  input.setAttribute("list", list.id);
  let timer: number | undefined;
  async function refresh(): Promise<void> {
    // Suggestions are a convenience, and whatever stopped them will show when the form is sent.
    const values = await fetchValues().catch(() => []);
    fill(list, ...values.map((value) => new Option(value)));
  }
  for (const event of ["focus", "input"]) {
    input.addEventListener(event, () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, TYPING_PAUSE_MS);
    });
  }
  return list;
}
