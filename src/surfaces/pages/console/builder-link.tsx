/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Html } from "../../../ui/kit/html.ts";

export function builderPath(email: string): string {
  return `/admin/builders/${encodeURIComponent(email)}`;
}

export function BuilderLink({ email }: { email: string }): Html {
  return <a href={builderPath(email)}>{email}</a>;
}
