import { expect, test } from "vitest";
import { z } from "zod";
import { content } from "../../../src/library.ts";
import { outage } from "../../support/gateway.ts";
import { serving, tool } from "../../support/tools.ts";

let runs = 0;
const counted = (handler) => ({
  handler(...args) {
    runs += 1;
    return handler(...args);
  },
});
const shop = await serving([
  tool(
    "structured",
    counted((args) => args),
  ),
  tool(
    "text",
    counted(() => 'A "quoted"\nline \u2028 ☃'),
  ),
  tool(
    "image",
    counted(() => content({ type: "image", mimeType: "image/png", data: "AAAA" })),
  ),
  tool(
    "malformed",
    counted(() => content({ type: "hologram" })),
  ),
  tool("failing", counted(outage)),
  tool(
    "logging",
    counted((_args, { log }) => log("info", "Hello").then(() => "Logged.")),
  ),
  tool(
    "hasty",
    counted((_args, { progress }) => void progress(1)),
  ),
  tool(
    "asking",
    counted((_args, { ask }) => ask("Sure?", z.object({ sure: z.boolean() }))),
  ),
]);
const NAMES = ["structured", "text", "image", "malformed", "failing", "logging", "hasty", "asking", "unknown"];

// A parameter that the direct path does not know sends the call through an SDK server from the start.
test.for(["rpc", "modern"].flatMap((era) => NAMES.map((name) => [name, era])))(
  "%s is answered as an SDK server would answer it, and runs once (%s)",
  async ([name, era]) => {
    const answer = async (extra) => {
      runs = 0;
      const params = { name, arguments: { n: 1 }, _meta: { progressToken: 7 }, ...extra };
      const reply = await shop[era](shop.key, "tools/call", params, { Accept: "application/json, text/event-stream" });
      return { status: reply.status, type: reply.headers.get("Content-Type"), body: reply.body ?? reply.text, runs };
    };
    const direct = await answer({});
    expect(direct).toEqual(await answer({ unknown_parameter: true }));
    expect(direct.runs).toBe(name === "unknown" ? 0 : 1);
  },
);
