// What a key can use, in the one shape that the list and the form need.
import type {
  CompleteResult,
  DiscoverResult,
  Prompt,
  Resource,
  ResourceTemplateType,
  Tool,
} from "@modelcontextprotocol/client";
import { parseTemplate } from "url-template";
import type { McpClient, McpRequest } from "./client.ts";
import type { FieldSchema, Suggest, Values } from "./schema-form.ts";
import { toolRequest } from "./tool-call.ts";

export interface Entry {
  group: "Tools" | "Resources" | "Prompts";
  /** The name or URI that a request carries. */
  id: string;
  title?: string;
  description?: string;
  schema: FieldSchema;
  request(values: Values): McpRequest;
  suggest?: Suggest;
  tool?: Tool;
}

/** A list that fails is named among the problems, and does not take the others with it. */
export async function loadEntries(client: McpClient): Promise<{ entries: Entry[]; problems: unknown[] }> {
  const { capabilities } = await client.ask<DiscoverResult>("server/discover");
  const problems: unknown[] = [];
  async function list<Item>(offered: unknown, method: string, field: string): Promise<Item[]> {
    try {
      return offered ? await client.list<Item>(method, field) : [];
    } catch (error) {
      problems.push(error);
      return [];
    }
  }
  const [tools, templates, resources, prompts] = await Promise.all([
    list<Tool>(capabilities.tools, "tools/list", "tools"),
    list<ResourceTemplateType>(capabilities.resources, "resources/templates/list", "resourceTemplates"),
    list<Resource>(capabilities.resources, "resources/list", "resources"),
    list<Prompt>(capabilities.prompts, "prompts/list", "prompts"),
  ]);
  const entries = [
    ...tools.map(toolEntry),
    ...templates.map((template) => templateEntry(client, template)),
    ...resources.map(resourceEntry),
    ...prompts.map((prompt) => promptEntry(client, prompt)),
  ];
  return { entries, problems };
}

function toolEntry(tool: Tool): Entry {
  const { name: id, title, description } = tool;
  const schema = tool.inputSchema as FieldSchema;
  return { group: "Tools", id, title, description, schema, tool, request: (values) => toolRequest(tool, values) };
}

const readRequest = (uri: string): McpRequest => ({ method: "resources/read", params: { uri } });

function resourceEntry({ uri, name, title = name, description }: Resource): Entry {
  return { group: "Resources", id: uri, title, description, schema: {}, request: () => readRequest(uri) };
}

function templateEntry(
  client: McpClient,
  { uriTemplate, name, title = name, description }: ResourceTemplateType,
): Entry {
  const variables = [...uriTemplate.matchAll(/\{([+#./;?&]?)([^}]+)\}/g)].flatMap(([, operator, names = ""]) =>
    names
      .split(",")
      .map((one) => ({ name: one.replace(/[*:].*/, ""), required: operator !== "?" && operator !== "&" })),
  );
  return {
    group: "Resources",
    id: uriTemplate,
    title,
    description,
    schema: textFields(variables),
    request: (values) => readRequest(parseTemplate(uriTemplate).expand(values as Record<string, string>)),
    suggest: completions(client, { type: "ref/resource", uri: uriTemplate }),
  };
}

function promptEntry(client: McpClient, { name, title, description, arguments: taken = [] }: Prompt): Entry {
  return {
    group: "Prompts",
    id: name,
    title,
    description,
    schema: textFields(taken),
    request: (values) => ({ method: "prompts/get", params: { name, arguments: values } }),
    suggest: completions(client, { type: "ref/prompt", name }),
  };
}

function textFields(fields: NonNullable<Prompt["arguments"]>): FieldSchema {
  return {
    properties: Object.fromEntries(fields.map(({ name, description }) => [name, { type: "string", description }])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

function completions(client: McpClient, ref: object): Suggest {
  return async (name, value, others) => {
    const params = { ref, argument: { name, value }, context: { arguments: others } };
    return (await client.ask<CompleteResult>("completion/complete", params)).completion.values;
  };
}
