import { openApiTools } from "../../../src/library.ts";
import { packOf } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";

export const ref = (name, kind = "schemas") => ({ $ref: `#/components/${kind}/${name}` });
export const text = { type: "string" };
export const texts = { type: "array", items: text };
export const parameter = (name, place, schema = text, rest = {}) => ({ name, in: place, schema, ...rest });
export const object = (properties, required) => ({ type: "object", properties, required });
export const body = (schema, type = "application/json", rest = {}) => ({
  required: true,
  content: { [type]: { schema, ...rest } },
});

export const documentOf = (paths, schemas = {}, rest = {}) => ({
  openapi: "3.0.3",
  servers: [{ url: "https://depot.example/v1" }],
  paths,
  components: { schemas },
  ...rest,
});

/** A gateway before a document's tools. `bytes` holds the body of each request in `seen`. */
export async function serve(document, options = {}, env = {}) {
  const bytes = [];
  const handler = async (request) => {
    bytes.push(await request.bytes());
    return Response.json({ ok: true });
  };
  const tools = openApiTools({ document, service: "API", ...options });
  return { ...(await gatewayBefore(handler, [packOf(tools)], { env })), tools, bytes };
}

/** A gateway before one operation. `sent` calls it and gives the request that reached the API. */
export async function serveOne(operation, { method = "post", path = "/crates", schemas, options, env, ...rest } = {}) {
  const paths = { [path]: { [method]: { operationId: "it", ...operation } } };
  const gateway = await serve(documentOf(paths, schemas, rest), options, env);
  const call = (args) => gateway.use("it", args);
  async function sent(args) {
    const result = await call(args);
    if (result.isError) throw new Error(result.content[0].text);
    return { ...gateway.seen.at(-1), bytes: gateway.bytes.at(-1) };
  }
  return { ...gateway, call, sent, schema: gateway.tools[0].inputSchema };
}
