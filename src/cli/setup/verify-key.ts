import * as z from "zod";
import { version } from "../../../package.json";
import { CommandError, cannotReach } from "../errors.ts";

const REVISION = "2026-07-28";
const META = "io.modelcontextprotocol";
const TIMEOUT_MS = 20_000;

export interface VerifiedServer {
  serviceName: string;
  /** `needsCare`: it has a price, or says that it changes something. */
  tools: { name: string; needsCare: boolean }[];
}

const toolList = z.object({
  result: z.object({
    _meta: z.object({ [`${META}/serverInfo` as const]: z.object({ name: z.string() }) }),
    tools: z.array(
      z.object({
        name: z.string(),
        annotations: z.object({ readOnlyHint: z.boolean().optional() }).optional(),
        _meta: z.object({ "edgewicket/price_cents": z.number().optional() }).optional(),
      }),
    ),
  }),
});

const refusal = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
  hint: z.string().optional(),
});

/** Lists the key's tools as a client would. This revision has no sessions, so the gateway is left with none. */
export async function verifyKey(url: string, key: string): Promise<VerifiedServer> {
  const _meta = {
    [`${META}/protocolVersion`]: REVISION,
    [`${META}/clientCapabilities`]: {},
    [`${META}/clientInfo`]: { name: "edgewicket-setup", version },
  };
  const response = await fetch(url, {
    method: "POST",
    headers: {
      Authorization: `Bearer ${key}`,
      "Content-Type": "application/json",
      Accept: "application/json, text/event-stream",
      "MCP-Protocol-Version": REVISION,
      "Mcp-Method": "tools/list",
    },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list", params: { _meta } }),
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => {
    throw new CommandError(`${cannotReach(url, error)} Check --url. Nothing was changed.`);
  });
  const body: unknown = await response.json().catch(() => undefined);
  const listed = toolList.safeParse(body).data?.result;
  if (!response.ok || !listed) throw new CommandError(`${explain(url, response, body)} Nothing was changed.`);
  return {
    serviceName: listed._meta[`${META}/serverInfo`].name,
    tools: listed.tools.map(({ name, annotations, _meta }) => ({
      name,
      needsCare: Boolean(_meta?.["edgewicket/price_cents"]) || annotations?.readOnlyHint === false,
    })),
  };
}

function explain(url: string, { status, headers }: Response, body: unknown): string {
  const said = refusal.safeParse(body).data;
  const location = headers.get("Location");
  if (location) return `${url} redirects to ${location}, and a redirect loses the key. Give --url the final address.`;
  if (status === 401) {
    const advice = "Check that it is whole and was issued by this gateway. A new key can take a minute to work.";
    return `${url} refused the key. ${said?.hint ?? advice}`;
  }
  if (said) return `${url} answered ${status}: ${said.error}`;
  return `${url} answered ${status}, and not as an Edgewicket gateway does. Check --url.`;
}
