import type { z } from "zod";
import type { Skip } from "./row-fields.ts";

/** Says in the file's terms why the gateway's schema refuses a row. */
export function schemaError({ issues: [issue] }: z.ZodError): Skip {
  const field = issue?.path
    .slice(0, 2)
    .filter((part) => typeof part === "string")
    .join(" ");
  if (issue?.code !== "too_big") return { reason: `${field}: ${issue?.message}` };
  return { reason: `${field} is over the limit of ${issue.maximum}${issue.origin === "string" ? " characters" : ""}` };
}
