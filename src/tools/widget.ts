import * as z from "zod";
import { describeIssues } from "../platform/errors.ts";
import type { JsonObject } from "../platform/json.ts";
import type { Settings } from "../platform/settings.ts";
import { isFunction } from "./declaration.ts";
import { DeclarationError } from "./errors.ts";
import { type Resource, ResourceContents } from "./resource.ts";
import type { Schema } from "./schema.ts";
import {
  CSP_ORIGIN,
  EXAMPLES_META_KEY,
  WIDGET_MIME_TYPE,
  type WidgetCsp,
  type WidgetExample,
} from "./widgets/protocol.ts";

/** An MCP App: a page that a chat client shows in place of a tool's JSON. */
export interface Widget<Output = unknown> {
  /** A whole document, such as `widgetHtml` makes. */
  html: string | ((settings: Settings) => string);
  /** Checked against the tool's output schema. The playground previews the widget with them. */
  examples: readonly WidgetExample<Output>[];
  csp?: WidgetCsp;
  /** Asks the client to draw a frame around the widget. False by default. */
  prefersBorder?: boolean;
}

const origins = z.array(z.string().regex(CSP_ORIGIN, "give an origin, such as https://cdn.example.com")).optional();

export const widgetRules = z.strictObject({
  html: z.union([z.string().min(1), isFunction], "give a document, or a function of the settings that returns one"),
  examples: z
    .array(z.strictObject({ title: z.string().min(1), arguments: z.looseObject({}).optional(), result: z.unknown() }))
    .min(1, "give at least one, so that the widget can be previewed"),
  csp: z.strictObject({ connectDomains: origins, resourceDomains: origins, frameDomains: origins }).optional(),
  prefersBorder: z.boolean().optional(),
});

/** The resource that carries a tool's widget. Throws if an example is not something that the tool could return. */
export function widgetResource(toolName: string, widget: Widget, output: Schema | undefined): Resource {
  const owner = `Tool ${toolName}`;
  if (!output) throw new DeclarationError(`${owner}: a widget shows a structured result. Declare the tool's output.`);
  const examples = widget.examples.map((example) => checkedExample(owner, example, output));
  const { html, csp, prefersBorder = false } = widget;
  const uri = `ui://widgets/${toolName}`;
  const _meta = { ui: { csp, prefersBorder }, [EXAMPLES_META_KEY]: examples };
  return {
    uri,
    name: `${toolName}_widget`,
    mimeType: WIDGET_MIME_TYPE,
    read: ({ settings }) =>
      new ResourceContents([
        { uri, mimeType: WIDGET_MIME_TYPE, text: typeof html === "function" ? html(settings) : html, _meta },
      ]),
  };
}

/** A tool's `_meta`, pointing at its widget. Older clients read the flat key. */
export function linkedTo({ uri }: Resource, meta: JsonObject = {}): JsonObject {
  return { ...meta, ui: { ...Object(meta.ui), resourceUri: uri }, "ui/resourceUri": uri };
}

function checkedExample(owner: string, example: WidgetExample, output: Schema): WidgetExample {
  const checked = output["~standard"].validate(example.result);
  if (checked instanceof Promise) {
    throw new DeclarationError(
      `${owner}: its widget's examples are checked at start-up, so its output schema cannot be asynchronous.`,
    );
  }
  if (checked.issues) {
    throw new DeclarationError(
      `${owner}: its widget's example "${example.title}" does not fit its output schema. ${describeIssues(checked)}.`,
    );
  }
  return { ...example, result: checked.value };
}
