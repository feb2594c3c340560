import { HttpError } from "../../platform/errors.ts";

/** A whole request that is refused in JSON-RPC's terms, before any of its messages is served. */
export class RpcRefusal extends HttpError {
  readonly #code: number;

  constructor(status: number, code: number, message: string) {
    super(status, message);
    this.#code = code;
  }

  override toResponse(): Response {
    return Response.json(
      { jsonrpc: "2.0", id: null, error: { code: this.#code, message: this.message } },
      { status: this.status },
    );
  }
}

/** The code that SDK servers give with a 404 for a session. */
const SESSION_NOT_FOUND = -32001;

export function sessionNotFound(): RpcRefusal {
  return new RpcRefusal(404, SESSION_NOT_FOUND, "Session not found. Start a new one with initialize.");
}

/** One request's JSON-RPC error. */
export class ProtocolError extends Error {
  override readonly name = "ProtocolError";
  readonly code: number;
  readonly data?: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

/** By name, since a pack's handler may throw the SDK's class. */
export function isProtocolError(error: unknown): error is ProtocolError {
  return error instanceof Error && error.name === "ProtocolError" && "code" in error && Number.isInteger(error.code);
}
