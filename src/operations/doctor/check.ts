// Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";
import type { Finding } from "../../platform/finding.ts";

export const checkResult = z.object({
  name: z.string(),
  status: z.enum(["ok", "warning", "fault"]),
  detail: z.string(),
  remedy: z.string().optional(),
});
export type Check = z.output<typeof checkResult>;
export type { Finding };

export const ok = (detail: string): Finding => ({ status: "ok", detail });
export const warning = (detail: string, remedy: string): Finding => ({ status: "warning", detail, remedy });
export const fault = (detail: string, remedy: string): Finding => ({ status: "fault", detail, remedy });

export const QUOTA_REMEDY = "Wait for the reset, or change the plan under Workers Plans in the dashboard.";

const MAX_CAUSE_LENGTH = 300;

/** The innermost error's own words, which only the operator is shown. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? causeOf(error.cause) : error.message.slice(0, MAX_CAUSE_LENGTH);
}
