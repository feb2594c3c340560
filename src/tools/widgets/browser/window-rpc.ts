// JSON-RPC between two windows, which is how a widget and its host talk. The official SDK would add 220 KB to each.
import { messageOf } from "../../../ui/browser/dom.ts";

/** By method. The parameters come from another window, so each handler says what it expects. */
export type Handlers = Record<string, (params: never) => unknown>;

export interface Peer {
  request<Result>(method: string, params: object): Promise<Result>;
  notify(method: string, params?: object): void;
}

interface Message {
  jsonrpc?: string;
  id?: string | number;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

const METHOD_NOT_FOUND = -32601;
const INTERNAL_ERROR = -32603;

export function connectTo(other: Window, handlers: Handlers, signal?: AbortSignal): Peer {
  const waiting = new Map<Message["id"], (reply: Message) => void>();
  let lastId = 0;
  // A sandboxed frame has no origin to name, so each side checks which window a message came from instead.
  const send = (message: Message): void => other.postMessage({ jsonrpc: "2.0", ...message }, "*");

  async function answer(method: string, params: unknown): Promise<Message> {
    const handler = Object.hasOwn(handlers, method) ? handlers[method] : undefined;
    if (!handler) return { error: { code: METHOD_NOT_FOUND, message: `${method} is not supported here.` } };
    try {
      return { result: (await handler((params ?? {}) as never)) ?? {} };
    } catch (error) {
      console.error(error);
      return { error: { code: INTERNAL_ERROR, message: messageOf(error) } };
    }
  }

  async function receive({ source, data }: MessageEvent<Message | null>): Promise<void> {
    if (source !== other || data?.jsonrpc !== "2.0") return;
    const { id, method, params } = data;
    if (typeof method === "string") {
      const reply = await answer(method, params);
      if (id !== undefined) send({ id, ...reply });
    } else {
      waiting.get(id)?.(data);
      waiting.delete(id);
    }
  }
  addEventListener("message", receive, { signal });

  return {
    request: <Result>(method: string, params: object) =>
      new Promise<Result>((resolve, reject) => {
        waiting.set(++lastId, ({ result, error }) =>
          error ? reject(new Error(error.message)) : resolve(result as Result),
        );
        send({ id: lastId, method, params });
      }),
    notify: (method, params = {}) => send({ method, params }),
  };
}
