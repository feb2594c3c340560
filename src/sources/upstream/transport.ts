import type { JsonObject } from "../../platform/json.ts";
import type { OutgoingRequest } from "./messages.ts";

/** All that is needed to speak to the server again from another request. */
export interface Session {
  /** Empty until it has been negotiated. */
  revision: string;
  isModern: boolean;
  id?: string;
  cookies?: Record<string, string>;
}

export interface RequestOptions {
  signal: AbortSignal;
  headers?: Record<string, string>;
  /** Given the server's notifications and requests. */
  onMessage?(message: JsonObject): void;
  /** Whether the server may ask something, which it can do outside the request's own stream. */
  expectsQuestions?: boolean;
}

export interface Transport {
  readonly kind: "streamable-http" | "sse";
  readonly session: Session;
  /** Sends the request once, and resolves to its result. */
  request(request: OutgoingRequest, options: RequestOptions): Promise<JsonObject>;
  /** For a notification, or a reply to the server. */
  post(message: JsonObject, signal: AbortSignal): Promise<void>;
  /** Ends the session. */
  close(signal: AbortSignal): Promise<void>;
}
