import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withServices } from "../../messaging/services.ts";
import { tallyPayload } from "./tally-payload.ts";

const EMAIL = "ada@example.com";

describe("any input", () => {
  const run = { seed: 3, numRuns: 100 };
  const pieces = [
    "<b>",
    "</code>",
    "</pre>",
    "&amp;",
    "&",
    '"',
    "\r\n",
    "\0",
    "\u001b[2J",
    "\u202e",
    "\ud83d",
    "😀".repeat(800),
    "<".repeat(2000),
  ];
  const words = fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary" })), { maxLength: 8 })
    .map((parts) => parts.join(""));

  test("as a name reaches Telegram as text", async () => {
    const { gateway, ask, telegram } = await withServices();
    const property = fc.asyncProperty(words, words, async (name, building) => {
      const request = await ask({ name, building });
      const { text, links } = telegram.messages.at(-1);
      expect(text).toContain(request.email);
      expect(text).toContain(request.name);
      expect(links).toHaveLength(1);
      expect(text).not.toMatch(/[^\P{Cc}\n]|\p{Bidi_Control}/u);
      // Or the next would be left to a digest.
      await gateway.admin("POST", "requests/deny", { ids: [request.id] });
    });
    await fc.assert(property, run);
  });

  test("as a body is taken or refused, and never a fault", async () => {
    const { gateway } = await withServices();
    const anything = fc.jsonValue({ maxDepth: 2 });
    const value = fc.oneof(anything, fc.constant(EMAIL));
    const label = fc.oneof(anything, fc.constantFrom("Email", "Name", "What are you building?"));
    const fields = fc.array(fc.record({ key: anything, label, type: anything, value, options: anything }));
    const json = fc.oneof(
      anything,
      fc.record({ email: value, name: anything }),
      fields.map((list) => tallyPayload(list, "s")),
    );
    const body = fc.oneof(
      json.map((given) => JSON.stringify(given)),
      fc.string({ unit: "binary" }),
    );
    const type = fc.constantFrom(
      "application/json",
      "text/plain",
      "multipart/form-data; boundary=x",
      "multipart/form-data",
    );
    const property = fc.asyncProperty(body, type, async (text, contentType) => {
      expect([200, 400]).toContain(
        (await gateway.send("POST", "/admin/request", text, { "Content-Type": contentType })).status,
      );
    });
    await fc.assert(property, { ...run, numRuns: 300 });
  });
});
