import type { Annotations, Icon, ReadResourceResult } from "@modelcontextprotocol/server";
import * as z from "zod";
import { annotations, icon } from "./content-schemas.ts";
import type { Context } from "./context.ts";
import { checkDeclaration, declaredScope, isFunction } from "./declaration.ts";
import { DeclarationError } from "./errors.ts";
import { UriTemplate } from "./uri-template.ts";

type Contents = ReadResourceResult["contents"];

/** Text, bytes, a value to give as JSON, or MCP's own list of contents. Undefined means that there is no such resource. */
export type ResourceBody = string | Uint8Array | ResourceContents | object | undefined;

/** For a resource that sets each part's URI and type itself. */
export class ResourceContents {
  readonly contents: Contents;

  constructor(contents: Contents) {
    this.contents = contents;
  }
}

/** Suggests values for an argument from what has been typed, and from the other arguments given so far. */
export type Completer = (
  typed: string,
  context: Context,
  others: Record<string, string>,
) => readonly string[] | Promise<readonly string[]>;

export interface ListedResource {
  uri: string;
  name: string;
  title?: string;
  description?: string;
  mimeType?: string;
  size?: number;
  annotations?: Annotations;
  icons?: Icon[];
}

export interface Resource extends ListedResource {
  /** Defaults to `<pack>:read`. */
  scope?: string;
  /** Listed as the resource's `_meta`. */
  meta?: Record<string, unknown>;
  read(context: Context): ResourceBody | Promise<ResourceBody>;
}

export interface ResourcePage {
  resources: ListedResource[];
  nextCursor?: string;
}

export interface ResourceTemplateDefinition extends Omit<Resource, "uri" | "size" | "read"> {
  /** An RFC 6570 template, such as `orders://{id}`. */
  uriTemplate: string;
  /** `variables` are percent-decoded. */
  read(variables: Record<string, string>, context: Context, uri: string): ResourceBody | Promise<ResourceBody>;
  /** Lets the template's resources appear in `resources/list`, a page at a time. */
  list?(context: Context, cursor?: string): ResourcePage | Promise<ResourcePage>;
  complete?: Record<string, Completer>;
}

export interface ResourceTemplate extends ResourceTemplateDefinition {
  match(uri: string): Record<string, string> | undefined;
}

export const declaredIcons = z.array(icon).optional();
const common = {
  name: z.string().min(1),
  title: z.string().optional(),
  description: z.string().optional(),
  mimeType: z.string().optional(),
  annotations: annotations.optional(),
  icons: declaredIcons,
  meta: z.looseObject({}).optional(),
  scope: declaredScope,
  read: isFunction,
};
const withScheme = z.string().regex(/^[a-z][a-z\d+.-]*:/i, "start it with a scheme, as in orders://recent");
const resourceRules = z.strictObject({ ...common, uri: withScheme, size: z.number().optional() });
const templateRules = z.strictObject({
  ...common,
  uriTemplate: withScheme,
  list: isFunction.optional(),
  complete: z.record(z.string(), isFunction).optional(),
});

export function defineResource(definition: Resource): Resource {
  checkDeclaration(`Resource ${definition.uri}`, resourceRules, definition);
  return definition;
}

export function defineResourceTemplate(definition: ResourceTemplateDefinition): ResourceTemplate {
  const owner = `Resource template ${definition.uriTemplate}`;
  checkDeclaration(owner, templateRules, definition);
  const template = UriTemplate.parse(definition.uriTemplate);
  if (!template) {
    throw new DeclarationError(`${owner}: it has no {variable}, or one is not closed. Add one, or use defineResource.`);
  }
  checkCompleters(owner, definition.complete, template.variableNames);
  return { ...definition, match: (uri) => template.match(uri) };
}

export function checkCompleters(
  owner: string,
  complete: Record<string, unknown> | undefined,
  names: readonly string[],
): void {
  const stray = Object.keys(complete ?? {}).find((name) => !names.includes(name));
  if (stray)
    throw new DeclarationError(
      `${owner}: it completes "${stray}", which it does not take. Use one of: ${names.join(", ")}.`,
    );
}

export function toContents(uri: string, mimeType: string | undefined, body: NonNullable<ResourceBody>): Contents {
  if (body instanceof ResourceContents) return body.contents;
  if (typeof body === "string") return [{ uri, mimeType: mimeType ?? "text/plain", text: body }];
  if (body instanceof Uint8Array)
    return [{ uri, mimeType: mimeType ?? "application/octet-stream", blob: body.toBase64() }];
  return [{ uri, mimeType: mimeType ?? "application/json", text: JSON.stringify(body) }];
}
