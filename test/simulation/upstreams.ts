// An HTTP API and an MCP server in front of the venue. Each release changes every description, and has one tool that no
// other release has.
import { server } from "../sources/upstream/support.ts";
import { SOURCE_SECRET } from "./secrets.ts";
import { serveOrder } from "./venue.ts";

export const API = "https://api.invalid";
export const MCP = "https://mcp.invalid/mcp";

export const specialOf = (release: number) => `special_${release}`;
/** The releases whose descriptions a text holds. */
export const releasesIn = (text: string) => [...text.matchAll(/As of release (\d+)/g)].map(([, one]) => Number(one));

const toolsOf = (release) =>
  ["book", "quote", specialOf(release)].map((name) => ({ name, description: `As of release ${release}.` }));

function documentOf(release) {
  const parameters = [{ name: "order", in: "path", required: true, schema: { type: "string" } }];
  const paths = toolsOf(release).map(({ name, description }) => [
    `/${name}/{order}`,
    { [name === "book" ? "post" : "get"]: { operationId: name, description, parameters } },
  ]);
  return { openapi: "3.1.0", servers: [{ url: API }], paths: Object.fromEntries(paths) };
}

export function upstreams(world) {
  const mcp = server({
    "tools/list": () => ({
      tools: toolsOf(world.sources.inn.release).map((tool) => ({
        ...tool,
        inputSchema: { type: "object", properties: { order: { type: "string" } } },
        annotations: { readOnlyHint: tool.name !== "book" },
      })),
    }),
    async "tools/call"({ arguments: { order } }) {
      const response = serveOrder(world, order);
      return response.ok ? { content: [{ type: "text", text: await response.text() }] } : response;
    },
  });

  const withSecret = (handle) => (request) => {
    const token = request.headers.get("Authorization");
    if (token?.startsWith(`Bearer ${SOURCE_SECRET}`)) return handle(request, token);
    world.seen.crashes.push(`${request.url} was called without its secret`);
    return new Response(null, { status: 401 });
  };

  return {
    api(request: Request) {
      if (request.url === `${API}/openapi.json`) return Response.json(documentOf(world.sources.hall.release));
      return withSecret(({ url }, token) => serveOrder(world, url.split("/").at(-1), { token }))(request);
    },
    mcp: withSecret((request) => {
      if (world.chance.oneIn(20)) mcp.sessions.clear();
      return mcp(request);
    }),
  };
}
