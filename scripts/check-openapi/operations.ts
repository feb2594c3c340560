// The judge's own reading of a document. It shares no code with the compiler, and reads Swagger 2 without converting it.
export type Node = Record<string, unknown>;

export const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const nodeOf = (value: unknown): Node => (isNode(value) ? value : {});
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const isTrue = (value: unknown): boolean => String(value) === "true";

export interface Field {
  name: string;
  style?: string;
  explode?: boolean;
  mediaType?: string;
}

export interface Parameter extends Field {
  place: string;
  required: boolean;
  schema: unknown;
}

export interface Operation {
  method: string;
  path: string;
  /** The URLs that it may be sent to. */
  servers: string[];
  parameters: Parameter[];
  needsBody: boolean;
  bodies: Record<string, { schema: unknown; fields: Field[] }>;
  replyTypes: string[];
}

const METHODS = ["get", "head", "post", "put", "patch", "delete", "options", "trace"];
const COLLECTIONS: Record<string, string> = { ssv: "spaceDelimited", tsv: "tabDelimited", pipes: "pipeDelimited" };

export function lookUp(document: Node, reference: string): unknown {
  const steps = reference.split("/").slice(1);
  return steps.reduce<unknown>(
    (node, step) => Object(node)[decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~")],
    reference.startsWith("#") ? document : undefined,
  );
}

export function operationsOf(document: Node): Operation[] {
  const follow = (value: unknown, hops = 0): Node => {
    const { $ref, ...rest } = nodeOf(value);
    return typeof $ref === "string" && hops < 20 ? { ...rest, ...follow(lookUp(document, $ref), hops + 1) } : rest;
  };
  const paths = Object.entries(nodeOf(document.paths)).filter(([path]) => !path.startsWith("x-"));
  return paths.flatMap(([path, value]) => {
    const item = follow(value);
    return METHODS.filter((method) => isNode(item[method])).map((method): Operation => {
      const operation = follow(item[method]);
      const listed = [...listOf(item.parameters), ...listOf(operation.parameters)].map((one) => follow(one));
      const parameters = [...new Map(listed.map((one) => [`${one.in} ${one.name}`, one])).values()];
      const replies = Object.entries(nodeOf(operation.responses)).filter(([status]) => status.startsWith("2"));
      const common = { method: method.toUpperCase(), path };
      if (document.swagger) return { ...common, ...fromSwagger(document, operation, parameters) };
      const body = follow(operation.requestBody);
      const bodies = Object.entries(nodeOf(body.content)).map(([type, content]) => {
        const { schema, encoding } = nodeOf(content);
        return [
          type,
          { schema, fields: Object.entries(nodeOf(encoding)).map(([name, one]) => fieldOf(name, nodeOf(one))) },
        ];
      });
      return {
        ...common,
        servers: serversOf([operation.servers, item.servers, document.servers].find((one) => listOf(one).length > 0)),
        parameters: parameters.map((one) => {
          const [[mediaType, content] = []] = Object.entries(nodeOf(one.content));
          return { ...parameterOf(one), mediaType, schema: one.schema ?? nodeOf(content).schema };
        }),
        needsBody: isTrue(body.required),
        bodies: Object.fromEntries(bodies),
        replyTypes: replies.flatMap(([, reply]) => Object.keys(nodeOf(follow(reply).content))),
      };
    });
  });
}

export function serversOf(servers: unknown): string[] {
  const urls = listOf(servers).map((server) => {
    const { url, variables } = nodeOf(server);
    return String(url).replace(/\{(.+?)\}/g, (_, name: string) =>
      String(nodeOf(nodeOf(variables)[name]).default ?? name),
    );
  });
  return urls.length > 0 ? urls : ["/"];
}

function fieldOf(name: string, { style, explode, contentType, type, collectionFormat }: Node): Field {
  if (type === "array")
    return { name, style: COLLECTIONS[String(collectionFormat)], explode: collectionFormat === "multi" };
  return {
    name,
    style: typeof style === "string" ? style : undefined,
    explode: explode === undefined ? undefined : isTrue(explode),
    mediaType:
      typeof contentType === "string" && style === undefined && explode === undefined ? contentType : undefined,
  };
}

function parameterOf(one: Node): Parameter {
  const place = String(one.in);
  return { ...fieldOf(String(one.name), one), place, required: isTrue(one.required) || place === "path", schema: one };
}

function fromSwagger(document: Node, operation: Node, parameters: Node[]): Omit<Operation, "method" | "path"> {
  const body = parameters.find((one) => one.in === "body");
  const form = parameters.filter((one) => one.in === "formData").map(parameterOf);
  const consumes = listOf(operation.consumes ?? document.consumes).map(String);
  const formTypes = consumes.filter((type) => /form/.test(type));
  const content = body
    ? { schema: body.schema, fields: [] }
    : {
        schema: {
          properties: Object.fromEntries(form.map(({ name, schema }) => [name, schema])),
          required: form.filter(({ required }) => required).map(({ name }) => name),
        },
        fields: form,
      };
  const anyForm = formTypes.length > 0 ? formTypes : ["application/x-www-form-urlencoded", "multipart/form-data"];
  const types = body ? (consumes.length > 0 ? consumes : ["application/json"]) : form.length > 0 ? anyForm : [];
  return {
    servers: [String(document.basePath ?? "/")],
    parameters: parameters.filter((one) => one.in !== "body" && one.in !== "formData").map(parameterOf),
    needsBody: isTrue(body?.required) || form.some(({ required }) => required),
    bodies: Object.fromEntries(types.map((type) => [type, content])),
    replyTypes: listOf(operation.produces ?? document.produces).map(String),
  };
}
