// One tool, resource or prompt: its form, and under it the latest result or its widget's examples.
import type { CallToolResult, Tool } from "@modelcontextprotocol/client";
import { failure } from "../../../../tools/widgets/browser/tool-result.ts";
import { type Child, el, fill, messageOf } from "../../../../ui/browser/dom.ts";
import type { McpClient } from "./client.ts";
import type { Entry } from "./entries.ts";
import { badge, emptyState, problemNotice } from "./parts.ts";
import { type AnyResult, resultView } from "./result-view.ts";
import { schemaFields, type Values } from "./schema-form.ts";
import { callTool, priceOf } from "./tool-call.ts";
import { loadWidget, showWidget, uiOf, type WidgetSource, type WidgetView } from "./widget-frame.ts";

const VERBS = { Tools: "Call tool", Resources: "Read resource", Prompts: "Get prompt" };

export class EntryPanel {
  readonly element: HTMLElement;
  readonly #client: McpClient;
  readonly #entry: Entry;
  readonly #tools: readonly Tool[];
  readonly #output = el("div", { className: "card" });
  #widget?: WidgetSource;
  /** Aborted when the output is about to show something else. */
  #shown = new AbortController();

  constructor(client: McpClient, entry: Entry, tools: readonly Tool[]) {
    this.#client = client;
    this.#entry = entry;
    this.#tools = tools;
    this.element = el("section", { className: "stack" }, this.#form(), this.#output);
    fill(
      this.#output,
      emptyState("No result yet", "The result appears here, with its timing and the same request in curl."),
    );
    if (entry.tool && uiOf(entry.tool).resourceUri) void this.#preview(entry.tool, 0);
  }

  #form(): HTMLElement {
    const { id, title, description, schema, suggest, tool, group } = this.#entry;
    const price = tool && priceOf(tool);
    const fields = schemaFields(schema, suggest);
    const send = el("button", { className: "button primary" }, VERBS[group]);
    const hasWidget = tool && uiOf(tool).resourceUri;
    const examples =
      hasWidget &&
      el(
        "button",
        {
          type: "button",
          className: "button quiet",
          onclick: () => this.#preview(tool, 0).then(() => this.#scrollToOutput()),
        },
        "Preview the widget",
      );
    const onsubmit = async (event: Event): Promise<void> => {
      event.preventDefault();
      if (send.ariaDisabled) return;
      // A disabled button would lose the keyboard's focus.
      send.ariaDisabled = "true";
      await this.#run(fields.values()).catch((error) => this.#replaceOutput(problemNotice(messageOf(error))));
      send.ariaDisabled = null;
    };
    return el(
      "form",
      { className: "card", onsubmit },
      el(
        "div",
        { className: "stack tight" },
        el(
          "div",
          { className: "row" },
          el("h2", {}, title ?? id),
          title && el("code", {}, id),
          price && badge("warning", `${price} a call`),
        ),
        description && el("p", { className: "muted small user-text" }, description),
      ),
      fields.element,
      el("div", { className: "row" }, send, examples),
    );
  }

  #replaceOutput(...content: Child[]): AbortSignal {
    this.#shown.abort();
    this.#shown = new AbortController();
    fill(this.#output, ...content);
    return this.#shown.signal;
  }

  #scrollToOutput(): void {
    this.#output.firstElementChild?.scrollIntoView({ block: "nearest" });
  }

  async #run(args: Values): Promise<void> {
    const { tool } = this.#entry;
    const request = this.#entry.request(args);
    const reply = await (tool ? callTool(this.#client, tool, args, "form") : this.#client.send<AnyResult>(request));
    if (!reply) return;
    const result = reply.result as CallToolResult | undefined;
    const stage = tool && uiOf(tool).resourceUri && result && !result.isError ? el("div") : undefined;
    const signal = this.#replaceOutput(...resultView(request, reply, stage));
    this.#scrollToOutput();
    if (!tool || !stage || !result) return;
    try {
      const widget = await this.#loadWidget(tool);
      showWidget(stage, widget, {
        tool,
        args,
        result,
        signal,
        callTool: (name, given) => this.#callForWidget(name, given),
      });
    } catch (error) {
      fill(stage, problemNotice(`The widget could not be loaded. ${messageOf(error)}`));
    }
  }

  async #loadWidget(tool: Tool): Promise<WidgetSource> {
    this.#widget ??= await loadWidget(this.#client, uiOf(tool).resourceUri ?? "");
    return this.#widget;
  }

  async #preview(tool: Tool, index: number): Promise<void> {
    const { signal: before } = this.#shown;
    const widget = await this.#loadWidget(tool).catch(
      (error: unknown) => `The widget could not be loaded. ${messageOf(error)}`,
    );
    if (before.aborted) return;
    const example = typeof widget === "string" ? undefined : widget.examples[index];
    if (typeof widget === "string" || !example) {
      const noExamples = emptyState("This widget has no examples", "Call the tool to see it with a live result.");
      this.#replaceOutput(typeof widget === "string" ? problemNotice(widget) : noExamples);
      return;
    }
    const hadFocus = this.#output.contains(document.activeElement);
    const options = widget.examples.map(({ title }, position) => new Option(title, "", false, position === index));
    const menu = el("select", { ariaLabel: "Example" }, ...options);
    menu.onchange = () => this.#preview(tool, menu.selectedIndex);
    const heading = el("div", { className: "row" }, el("h3", {}, "Widget preview"), badge("info", "Example data"));
    const stage = el("div");
    const signal = this.#replaceOutput(
      el("div", { className: "row between" }, heading, el("div", { className: "filters" }, menu)),
      stage,
    );
    if (hadFocus) menu.focus();
    const showing: WidgetView = {
      tool,
      signal,
      args: example.arguments ?? {},
      result: { content: [{ type: "text", text: JSON.stringify(example.result) }], structuredContent: example.result },
      callTool: async () => failure("This is example data, so nothing was called or charged."),
    };
    showWidget(stage, widget, showing);
  }

  async #callForWidget(name: string, args: Values): Promise<CallToolResult> {
    // A tool that is not listed has no known price.
    const tool = this.#tools.find((listed) => listed.name === name);
    if (!tool) return failure(`This key cannot use ${name}.`);
    if (uiOf(tool).visibility?.includes("app") === false) return failure(`${name} is not open to widgets.`);
    const reply = await callTool(this.#client, tool, args, "widget");
    if (!reply) return failure("Cancelled. Nothing was charged.");
    return reply.result ?? failure(reply.problem ?? "The call failed.");
  }
}
