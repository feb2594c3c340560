import type { CallToolResult, ContentBlock, GetPromptResult, ReadResourceResult } from "@modelcontextprotocol/client";
import { type Child, el } from "../../../../ui/browser/dom.ts";
import { curlOf, type McpRequest, type Reply } from "./client.ts";
import { badge, copyBlock, problemNotice, switcher } from "./parts.ts";

export type AnyResult = Partial<CallToolResult & ReadResourceResult & GetPromptResult>;

/** With `widget`, that is the view shown first. */
export function resultView(request: McpRequest, reply: Reply<AnyResult>, widget?: HTMLElement): Child[] {
  const failed = !reply.result || reply.result.isError;
  const steps = [...(reply.headers.get("Server-Timing") ?? "").matchAll(/dur=(\d+)/g)];
  const size = new Blob([reply.body]).size;
  const figures = [
    `${Math.round(reply.milliseconds)} ms`,
    steps.length > 0 && `${steps.reduce((sum, [, ms]) => sum + Number(ms), 0)} ms in the gateway`,
    size < 1000 ? `${size} B` : `${(size / 1000).toFixed(1)} kB`,
  ];
  const outcome = el(
    "div",
    { className: "row small muted", role: "status" },
    failed ? badge("danger", "Failed") : badge("success", "OK"),
    figures.filter(Boolean).join(" · "),
  );
  const views: [string, ...Child[]][] = [
    ["Content", ...contentOf(reply)],
    ["Response", copyBlock("JSON-RPC", prettyJson(reply.body))],
    ["curl", copyBlock("Set API_KEY to your key, then run", curlOf(request))],
  ];
  return [
    el("div", { className: "row between" }, el("h3", {}, "Result"), outcome),
    switcher("View", widget ? [["Widget", widget], ...views] : views),
  ];
}

function contentOf({ result, problem = "The request failed." }: Reply<AnyResult>): Child[] {
  if (!result) return [problemNotice(problem)];
  const { isError, content = [], contents = [], messages = [] } = result;
  const parts = [
    ...content.map((block) => (isError && block.type === "text" ? problemNotice(block.text) : blockView(block))),
    ...contents.map(resourceView),
    ...messages.map((message) => blockView(message.content, `Message from the ${message.role}`)),
  ];
  return parts.length > 0 ? parts : [el("p", { className: "muted" }, "The result has no content.")];
}

function blockView(block: ContentBlock, label = "Text"): HTMLElement {
  switch (block.type) {
    case "text":
      return copyBlock(label, prettyJson(block.text));
    case "resource":
      return resourceView(block.resource);
    case "resource_link":
      return copyBlock(`Link to ${block.name}`, block.uri);
    default:
      return fileView(block.type, block.mimeType, block.data);
  }
}

function resourceView(resource: ReadResourceResult["contents"][number]): HTMLElement {
  if ("text" in resource) return copyBlock(resource.uri, prettyJson(resource.text));
  return fileView(resource.uri.split("/").at(-1) || "file", resource.mimeType ?? "", resource.blob);
}

function fileView(name: string, mimeType: string, base64: string): HTMLElement {
  if (/^image\/[\w+.-]+$/.test(mimeType)) {
    return el("div", {}, el("img", { alt: name, src: `data:${mimeType};base64,${base64}` }));
  }
  const href = `data:application/octet-stream;base64,${base64}`;
  return el("p", {}, el("a", { href, download: name }, `Download ${name}`), ` ${mimeType}`);
}

/** JSON is indented, unless parsing would change it, as it does a long number. */
function prettyJson(text: string): string {
  try {
    const value: unknown = JSON.parse(text);
    return JSON.stringify(value) === text ? JSON.stringify(value, null, 2) : text;
  } catch {
    return text;
  }
}
