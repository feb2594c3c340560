type Fields = Record<string, string | number | boolean | undefined>;

/** Our own keys, Telegram's bot tokens and Stripe's secrets, any of which an error from elsewhere may quote. */
const SECRET_SHAPES = /pk_live_[\w-]{8,}|\d{5,}:[\w-]{20,}|\b([sr]k_(test|live)|whsec)_\w+/g;

/** Writes one JSON line, which Workers Logs indexes by field. */
export function logEvent(event: string, fields: Fields): void {
  console.log(line(event, fields));
}

export function logFault(event: string, error: unknown, fields: Fields = {}): void {
  console.error(line(event, { ...fields, error: describe(error) }));
}

function line(event: string, fields: Fields): string {
  return JSON.stringify({ event, ...fields }).replace(SECRET_SHAPES, "[secret]");
}

function describe(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) return String(error);
  if (error.cause === undefined || depth === 3) return error.stack ?? error.message;
  return `${error.message} <- ${describe(error.cause, depth + 1)}`;
}
