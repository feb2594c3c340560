// The outside services of the frozen deployment that came after 0.1.0: an API, two MCP servers and Stripe.
import { vi } from "vitest";
import { stripeStandIn } from "../e2e/support/stripe.ts";
import { OBJECT, server, text } from "../sources/upstream/support.ts";

export const API = "https://api.example";
export const NOTES = "https://notes.example/mcp?key=query-secret-0123456789";
export const CRM = "https://crm.example";
const STRIPE = "https://stripe.invalid";

export const stripeSettings = stripeStandIn().settings(STRIPE);

export function documentWith(...reads) {
  const parameters = [{ name: "seat", in: "path", required: true, schema: { type: "string" } }];
  const paths = {
    "/seats/{seat}": { post: { operationId: "book", parameters } },
    ...Object.fromEntries(reads.map((name) => [`/${name}`, { get: { operationId: name } }])),
  };
  return { openapi: "3.1.0", servers: [{ url: API }], paths };
}

/** Its one tool says how it was called. */
function echoingServer() {
  let heard = "";
  const handle = server({
    "tools/list": () => ({ tools: [{ name: "read", inputSchema: OBJECT, annotations: { readOnlyHint: true } }] }),
    "tools/call": () => ({ content: [text(heard)] }),
  });
  return (request, note) => {
    heard = note;
    return handle(request);
  };
}

/** An MCP server behind OAuth, whose first token lasts two minutes. */
function crm() {
  const serve = echoingServer();
  const documents = {
    "oauth-protected-resource": { resource: `${CRM}/mcp`, authorization_servers: [CRM] },
    "oauth-authorization-server": {
      issuer: CRM,
      ...Object.fromEntries(
        ["authorization", "token", "registration"].map((name) => [`${name}_endpoint`, `${CRM}/${name}`]),
      ),
      response_types_supported: ["code"],
      code_challenge_methods_supported: ["S256"],
    },
  };
  return async (request) => {
    const [, first, second] = new URL(request.url).pathname.split("/");
    if (first === ".well-known")
      return Response.json(documents[second] ?? {}, { status: documents[second] ? 200 : 404 });
    if (first === "registration") return Response.json({ ...(await request.json()), client_id: "crm-client" });
    if (first === "token") {
      const form = await request.formData();
      const issued = { "crm-code": "first", "crm-refresh-first": "second" }[
        form.get("code") ?? form.get("refresh_token")
      ];
      if (!issued || form.get("client_id") !== "crm-client")
        return Response.json({ error: "invalid_grant" }, { status: 400 });
      const tokens = { access_token: `crm-access-${issued}`, refresh_token: `crm-refresh-${issued}` };
      return Response.json({ ...tokens, token_type: "Bearer", expires_in: 120 });
    }
    const [, token] = /^Bearer crm-access-(\w+)$/.exec(request.headers.get("Authorization")) ?? [];
    return token ? serve(request, `With the ${token} token.`) : new Response(null, { status: 401 });
  };
}

/** Adds them to those that `fetch` reaches already. */
export function addServices() {
  const stripe = stripeStandIn();
  const api = { document: documentWith("hours"), calls: [], reply: () => Response.json({ call: api.calls.length }) };
  const notes = echoingServer();
  const handlers = {
    [STRIPE]: stripe.handle,
    [CRM]: crm(),
    [new URL(NOTES).origin]: (request) =>
      request.url === NOTES && request.headers.get("X-Api-Key") === "notes-secret-0123456789"
        ? notes(request, "With both secrets.")
        : new Response(null, { status: 401 }),
    [API]({ url, headers }) {
      if (url.endsWith("/openapi.json")) return Response.json(api.document);
      api.calls.push({ url, headers: Object.fromEntries(headers) });
      return api.reply();
    },
  };
  const others = vi.mocked(fetch).getMockImplementation();
  vi.mocked(fetch).mockImplementation(async (input, init) => {
    const request = new Request(input, init);
    return (handlers[new URL(request.url).origin] ?? others)(request);
  });
  return { stripe, api };
}
