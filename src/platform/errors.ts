interface HttpErrorOptions {
  headers?: Record<string, string>;
  /** Sent beside `error` in the JSON body. */
  fields?: Record<string, unknown>;
  cause?: unknown;
}

/** A refusal whose message is meant for the caller. Any other error is our fault, and its text is only logged. */
export class HttpError extends Error {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly fields: Record<string, unknown>;

  constructor(status: number, message: string, options: HttpErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.status = status;
    this.headers = options.headers ?? {};
    this.fields = options.fields ?? {};
  }

  toResponse(): Response {
    return Response.json({ error: this.message, ...this.fields }, { status: this.status, headers: this.headers });
  }
}

/** A store or a setting that the request depends on is down, missing or wrong. */
export class UnavailableError extends HttpError {
  constructor(message: string, cause?: unknown) {
    super(503, message, { headers: { "Retry-After": "5" }, cause });
  }
}

/** Decides what a caller is told about any thrown value. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof Error && error.message.startsWith("D1_")) {
    return /no such (table|column)/.test(error.message)
      ? new UnavailableError("The database is behind the code. The operator must apply its migrations.", error)
      : new UnavailableError("The database (DB) is unavailable. Try again shortly.", error);
  }
  return new HttpError(500, "Internal error. The gateway's log has the cause.", { cause: error });
}

const MAX_ISSUES_SHOWN = 5;
const MAX_ISSUE_LENGTH = 300;

/** A failed validation, from zod or any other Standard Schema. */
interface Failure {
  issues: readonly { message: string; path?: readonly (PropertyKey | { key: PropertyKey })[] }[];
}

export function describeIssues({ issues }: Failure): string {
  return issues
    .slice(0, MAX_ISSUES_SHOWN)
    .map(({ path = [], message }) => {
      const place = path.map((step) => String(typeof step === "object" ? step.key : step)).join(".");
      return (place ? `${place}: ${message}` : message).slice(0, MAX_ISSUE_LENGTH);
    })
    .join("; ");
}
