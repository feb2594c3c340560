/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, PropsWithChildren } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Html } from "./html.ts";

type FieldProps = JSX.IntrinsicElements["input"] & {
  label: string;
  name: string;
  hint?: Child;
  error?: string;
  /** Makes it a text area. */
  rows?: number;
  /** Makes it a menu, of labels by value. */
  options?: Record<string, string>;
};

export function Options({ options, selected }: { options: Record<string, string>; selected?: unknown }): Html {
  return (
    <>
      {Object.entries(options).map(([value, label]) => (
        <option value={value} selected={value === selected}>
          {label}
        </option>
      ))}
    </>
  );
}

/** A labelled control. Its `id` is its name unless given, which two forms on a page with the same field must do. */
export function Field({ label, hint, error, rows, options, value, ...attributes }: FieldProps): Html {
  const id = attributes.id ?? attributes.name;
  const note = error ?? hint;
  const control = {
    ...attributes,
    id,
    "aria-invalid": error ? "true" : undefined,
    "aria-describedby": note ? `${id}-note` : undefined,
  } as const;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options && (
        <select {...control}>
          <Options options={options} selected={value} />
        </select>
      )}
      {rows && (
        <textarea {...control} rows={rows}>
          {value}
        </textarea>
      )}
      {!options && !rows && <input type="text" {...control} value={value} />}
      {note && (
        <p id={`${id}-note`} class={error ? "field-error" : "hint"}>
          {note}
        </p>
      )}
    </div>
  );
}

interface PostButtonProps {
  action: string;
  /** Sent as hidden fields. */
  fields?: Record<string, string>;
  /** A question to ask first. Without scripts the form is sent at once. */
  confirm?: string;
  /** Beside `button`: `primary`, `danger` or `quiet`, and `small`. */
  class?: string;
}

/** A form that is only a button. */
export function PostButton(props: PropsWithChildren<PostButtonProps>): Html {
  return (
    <form method="post" action={props.action} data-confirm={props.confirm}>
      {Object.entries(props.fields ?? {}).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <button type="submit" class={`button ${props.class ?? "small"}`}>
        {props.children}
      </button>
    </form>
  );
}
