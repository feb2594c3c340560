import { z } from "zod";
import { definePack, defineTool } from "../../src/library.ts";
import { testGateway } from "./gateway.ts";

export const READ_ONLY = { annotations: { readOnlyHint: true } };

/** A tool that returns its arguments, unless `definition` says otherwise. */
export function tool(name, definition = {}) {
  return defineTool({
    name,
    description: `The ${name} tool.`,
    input: z.looseObject({}),
    handler: (args) => args,
    ...definition,
  });
}

export const packOf = (tools, rest = {}) => definePack({ name: "shop", tools, ...rest });

/** A gateway that serves these tools alone, with a key, and `use` to call a tool with that key. */
export async function serving(tools, options = {}) {
  const gateway = testGateway({ packs: [packOf(tools)], ...options });
  const issued = await gateway.issueKey();
  return {
    ...gateway,
    ...issued,
    use: (name, args = {}, headers = {}) => gateway.call(issued.key, name, args, headers),
  };
}

export const textOf = (result) => result.content.map(({ text }) => text).join("\n");

/** The text of a result that must be a failure. */
export function failure(result) {
  if (!result.isError) throw new Error(`The call succeeded: ${JSON.stringify(result).slice(0, 500)}`);
  return textOf(result);
}

/** The JSON-RPC messages of an event stream. */
export const eventsIn = (text) => [...text.matchAll(/^data: (\{.*)$/gm)].map(([, json]) => JSON.parse(json));

/** A body with no Content-Length. */
export function chunked(text) {
  const bytes = new TextEncoder().encode(text);
  let sent = 0;
  return new ReadableStream({
    pull(controller) {
      if (sent >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(sent, sent + 65_536));
      sent += 65_536;
    },
  });
}
