import type { Context } from "hono";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { AppEnv } from "../../platform/runtime.ts";

export type Html = JSX.Element;
export type PageContext = Context<AppEnv>;
export type Tone = "neutral" | "info" | "success" | "warning" | "danger";

export interface Link {
  label: string;
  href: string;
}
