import { HttpError, toHttpError } from "../platform/errors.ts";

/** Thrown by a handler to tell the caller what went wrong and what to do next. `status` is for REST callers. */
export class ToolError extends HttpError {
  constructor(message: string, status = 400, cause?: unknown) {
    super(status, message, { cause });
  }
}

/** Thrown by a handler whose write may or may not have taken effect. A paid call is then recorded as in doubt. */
export class OutcomeUnknownError extends ToolError {
  constructor(message: string, status = 502, cause?: unknown) {
    super(message, status, cause);
  }
}

/** A handler succeeded, but returned what its tool cannot send. */
export class InvalidResultError extends Error {}

/** A pack, tool, resource or prompt that cannot be served as it is declared. */
export class DeclarationError extends Error {}

/** What a model is told about a failure, which over MCP has no status and no other fields. */
export function failureText(error: unknown): string {
  const { message, fields } = toHttpError(error);
  return typeof fields.hint === "string" ? `${message}. ${fields.hint}` : message;
}
