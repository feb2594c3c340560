/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child } from "hono/jsx";
import { Badge } from "./components.tsx";
import type { Html, Tone } from "./html.ts";

const TONES: Record<string, Tone> = {
  active: "success",
  approved: "success",
  charged: "success",
  live: "success",
  sent: "success",
  pending: "warning",
  held: "warning",
  in_doubt: "danger",
  suspended: "danger",
  failed: "danger",
};

export function Status({ status }: { status: string }): Html {
  return <Badge tone={TONES[status]}>{status.charAt(0).toUpperCase() + status.slice(1).replaceAll("_", " ")}</Badge>;
}

export function TwoLines({ first, second }: { first: Child; second: Child }): Html {
  return (
    <>
      <div>{first}</div>
      <div class="muted small">{second}</div>
    </>
  );
}

/** The values of a stored JSON object, as text. */
export function asText(details: Record<string, unknown> = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(details).map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
  );
}

const SHOWN_LENGTH = 240;

/** Someone's own words, folded if they would crowd out the rest of a list. */
export function LongText({ text }: { text: string }): Html {
  const opening = [...text].slice(0, SHOWN_LENGTH).join("");
  if (opening === text) return <p>{text}</p>;
  return (
    <details class="long-text">
      <summary>
        <span>{`${opening}…`}</span>
      </summary>
      <p class="user-text">{text}</p>
    </details>
  );
}
