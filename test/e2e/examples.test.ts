import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT, startServer } from "./support/server.ts";

async function startExample(name, vars = {}) {
  const server = await startServer({ cwd: join(ROOT, "examples", name), vars });
  onTestFinished(server.stop);
  return server;
}

test("examples/sql keeps a notebook for each builder", async () => {
  const server = await startExample("sql");
  await server.callTool("add_note", { text: "Buy oat milk" });
  await server.callTool("add_note", { text: "Call the vet" });
  const found = await server.callTool("search_notes", { containing: "MILK" });
  expect(found.structuredContent).toEqual({ rows: [{ id: 1, text: "Buy oat milk" }] });
  expect((await server.callTool("search_notes", {})).structuredContent.rows).toHaveLength(2);

  const issued = await fetch(`${server.url}/admin/api/keys`, {
    method: "POST",
    headers: { Authorization: `Bearer ${server.adminSecret}` },
    body: JSON.stringify({ email: "other@example.com", name: "Other" }),
  });
  expect((await server.callTool("search_notes", {}, (await issued.json()).key)).structuredContent.rows).toEqual([]);
});
