import { DAY_MS, isoTime, SECOND_MS } from "./time.ts";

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

/** One of the free plan's daily quotas is used up. Unlike an outage, trying again before the reset cannot help. */
export class QuotaError extends UnavailableError {
  /** As in "D1 rows written". */
  readonly quota: string;

  constructor(quota: string, cause?: unknown) {
    super(
      `The Cloudflare account has used up the free plan's daily quota of ${quota}. It resets at 00:00 UTC, or the operator can lift it by moving to the Workers Paid plan.`,
      cause,
    );
    const now = Date.now();
    const reset = (Math.floor(now / DAY_MS) + 1) * DAY_MS;
    this.quota = quota;
    this.headers["Retry-After"] = String(Math.ceil((reset - now) / SECOND_MS));
    Object.assign(this.fields, { quota, resets_at: isoTime(reset) });
  }
}

/** The stores give no error codes. Anchored, so that another service's quota, quoted in its reply, is not taken for ours. */
const QUOTA_MESSAGES: [RegExp, string][] = [
  [/^(D1_|Your account).*D1's free tier daily row write limit/s, "D1 rows written"],
  [/^(D1_|Your account).*D1's free tier daily row read limit/s, "D1 rows read"],
  [/^KV (.*\b)?put\(\) limit exceeded for the day/, "KV writes"],
  [/^KV (.*\b)?get(WithMetadata)?\(\) limit exceeded for the day/, "KV reads"],
  [/^KV (.*\b)?delete\(\) limit exceeded for the day/, "KV deletes"],
  [/^KV (.*\b)?list\(\) limit exceeded for the day/, "KV lists"],
  [/^Exceeded allowed rows written in Durable Objects free tier/, "Durable Object rows written"],
  [/^Exceeded allowed rows read in Durable Objects free tier/, "Durable Object rows read"],
  [/^Exceeded allowed volume of requests in Durable Objects free tier/, "Durable Object requests"],
  [/^Exceeded allowed duration in Durable Objects free tier/, "Durable Object running time"],
];

/** The used-up quota behind a thrown value, if that is why it was thrown. */
export function asQuotaError(error: unknown): QuotaError | undefined {
  if (error instanceof QuotaError) return error;
  if (!(error instanceof Error) || error instanceof HttpError) return undefined;
  const quota = QUOTA_MESSAGES.find(([message]) => message.test(error.message))?.[1];
  return quota === undefined ? undefined : new QuotaError(quota, error);
}

/** Faults of D1 that do not pass by themselves. */
const LASTING_D1_FAULTS: [RegExp, string][] = [
  [
    /no such (table|column)|has no column named/,
    "The database is behind the code. The operator must apply its migrations: `npx wrangler d1 migrations apply DB --local`, or `--remote` for a deployment.",
  ],
  [
    /Exceeded maximum (DB size|account storage)|maximum account storage limit/i,
    "The database (DB) is full. The operator must delete data, or move from the free plan's 500 MB to the Workers Paid plan.",
  ],
  [
    /Too many (API requests|subrequests)/i,
    "This request needs more D1 queries than Cloudflare allows one: 50 on the free plan, 1,000 on Workers Paid. Ask for less at a time.",
  ],
];

/** Decides what a caller is told about any thrown value. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const quota = asQuotaError(error);
  if (quota) return quota;
  if (error instanceof Error && error.message.startsWith("D1_")) {
    const lasting = LASTING_D1_FAULTS.find(([cause]) => cause.test(error.message))?.[1];
    return new UnavailableError(lasting ?? "The database (DB) is unavailable. Try again shortly.", error);
  }
  return new HttpError(500, "Internal error. The gateway's log has the cause.", { cause: error });
}

const MAX_ISSUES_SHOWN = 5;
const MAX_ISSUE_LENGTH = 300;
/** A step can be a key of the caller's, which must leave room for what is wrong with it. */
const MAX_STEP_LENGTH = 100;

/** A failed validation, from zod or any other Standard Schema. */
interface Failure {
  issues: readonly {
    message: string;
    path?: readonly (PropertyKey | { key: PropertyKey })[];
    /** What is wrong with a record's key, where `message` says only that something is. */
    issues?: Failure["issues"];
  }[];
}

export function describeIssues({ issues }: Failure): string {
  return issues
    .slice(0, MAX_ISSUES_SHOWN)
    .map(({ path = [], message: outer, issues: inner }) => {
      const place = path
        .map((step) => String(typeof step === "object" ? step.key : step).slice(0, MAX_STEP_LENGTH))
        .join(".");
      const message = inner?.[0] ? `${outer}: ${inner[0].message}` : outer;
      return (place ? `${place}: ${message}` : message).slice(0, MAX_ISSUE_LENGTH);
    })
    .join("; ");
}
