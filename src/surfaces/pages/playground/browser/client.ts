// MCP revision 2026-07-28, in which each request stands alone. The key lives in this object and nowhere else.
import { headerValue, MODERN_REVISION } from "../../../../tools/protocol.ts";
import { WIDGET_MIME_TYPE } from "../../../../tools/widgets/protocol.ts";

const MAX_LIST_PAGES = 10;

export interface McpRequest {
  method: string;
  params: Record<string, unknown>;
  /** Arguments that the tool's schema wants repeated as headers, by the header's name. */
  mirrored?: Record<string, unknown>;
}

export interface Reply<Result = unknown> {
  result?: Result;
  /** Why there is no result. */
  problem?: string;
  body: string;
  milliseconds: number;
  headers: Headers;
}

interface Body<Result> {
  result?: Result;
  error?: string | { message: string };
  hint?: string;
}

const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": MODERN_REVISION,
  "io.modelcontextprotocol/clientInfo": { name: "edgewicket-playground", version: "1" },
  "io.modelcontextprotocol/clientCapabilities": {
    elicitation: { form: {} },
    extensions: { "io.modelcontextprotocol/ui": { mimeTypes: [WIDGET_MIME_TYPE] } },
  },
};

export class McpClient {
  readonly #key: string;
  #lastId = 0;

  constructor(key: string) {
    this.#key = key;
  }

  /** Throws only when no answer came. */
  async send<Result>({ method, params, mirrored }: McpRequest): Promise<Reply<Result>> {
    const headers = new Headers({
      Authorization: `Bearer ${this.#key}`,
      "Content-Type": "application/json",
      Accept: "application/json",
      "MCP-Protocol-Version": MODERN_REVISION,
      "Mcp-Method": method,
    });
    for (const [name, value] of Object.entries({ "Mcp-Name": params.name ?? params.uri, ...mirrored })) {
      if (value !== undefined) headers.set(name, headerValue(String(value)));
    }
    const message = { jsonrpc: "2.0", id: ++this.#lastId, method, params: { ...params, _meta: ENVELOPE } };
    const started = performance.now();
    try {
      const response = await fetch("/mcp", { method: "POST", headers, body: JSON.stringify(message) });
      const body = await response.text();
      const milliseconds = performance.now() - started;
      return { ...outcomeOf<Result>(response.status, body), body, milliseconds, headers: response.headers };
    } catch {
      throw new Error(
        "No answer came from the gateway, so the request may or may not have run. Check your connection.",
      );
    }
  }

  async ask<Result>(method: string, params: McpRequest["params"] = {}): Promise<Result> {
    const { result, problem } = await this.send<Result>({ method, params });
    if (!result) throw new Error(problem);
    return result;
  }

  /** A bucket can list files without end, so only the first pages are fetched. */
  async list<Item>(method: string, field: string): Promise<Item[]> {
    const items: Item[] = [];
    let cursor: unknown;
    for (let pages = 0; pages < MAX_LIST_PAGES; pages++) {
      const page = await this.ask<Record<string, unknown>>(method, { cursor });
      items.push(...(page[field] as Item[]));
      cursor = page.nextCursor;
      if (!cursor) break;
    }
    return items;
  }
}

function outcomeOf<Result>(status: number, text: string): Pick<Reply<Result>, "result" | "problem"> {
  let body: Body<Result>;
  try {
    body = JSON.parse(text);
  } catch {
    return { problem: `The gateway answered ${status}, and not in JSON.` };
  }
  if (body.result) return { result: body.result };
  if (status === 401) return { problem: body.hint ?? "This key is not known here. Check that you copied all of it." };
  return { problem: typeof body.error === "object" ? body.error.message : body.error };
}

/** The same request in the 2025 form, which needs no envelope. It names a variable in place of the key. */
export function curlOf({ method, params }: McpRequest): string {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  return [
    `curl ${location.origin}/mcp`,
    '-H "Authorization: Bearer $API_KEY"',
    '-H "Content-Type: application/json"',
    `-d '${body.replaceAll("'", "'\\''")}'`,
  ].join(" \\\n  ");
}
