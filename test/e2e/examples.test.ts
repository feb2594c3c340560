import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import services from "../../examples/services/index.ts";
import { listen } from "./sources/loopback.ts";
import { ROOT, startServer } from "./support/server.ts";

const api = await listen(services.fetch);
afterAll(api.close);

async function startExample(name, vars = {}) {
  const server = await startServer({ cwd: join(ROOT, "examples", name), vars });
  onTestFinished(server.stop);
  const other = (await server.cli("--json", "keys", "create", "--email", "other@example.com", "--name", "Other")).json;
  const charged = async () => (await server.cli("--json", "charges")).json.charges.map((one) => one.amount_cents);
  return { ...server, otherKey: other.key, charged };
}

test("examples/sql keeps a notebook for each builder", async () => {
  const { callTool, otherKey } = await startExample("sql");
  await callTool("add_note", { text: "Buy oat milk" });
  await callTool("add_note", { text: "Call the vet" });
  const found = await callTool("search_notes", { containing: "MILK" });
  expect(found.structuredContent).toEqual({ rows: [{ id: 1, text: "Buy oat milk" }] });
  expect((await callTool("search_notes", {})).structuredContent.rows).toHaveLength(2);
  expect((await callTool("search_notes", {}, otherKey)).structuredContent.rows).toEqual([]);
});

test.for([
  ["http", "send_parcel", "track_parcel"],
  ["openapi", "sendParcel", "getParcel"],
])("examples/%s charges for a parcel that only its sender can track", async ([example, send, track]) => {
  const { callTool, otherKey, charged } = await startExample(example, { PARCELS_URL: api.url });
  const { id } = (await callTool(send, { city: "Moose Jaw", grams: 800 })).structuredContent;
  expect((await callTool(track, { id })).structuredContent).toMatchObject({ city: "Moose Jaw", status: "booked" });
  expect((await callTool(track, { id }, otherKey)).content[0].text).toContain("You have no such parcel.");
  expect(await charged()).toEqual([450]);
});

test("examples/upstream offers part of an MCP server, and charges only for what succeeds", async () => {
  const { callTool, charged } = await startExample("upstream", { LIBRARY_URL: `${api.url}/mcp` });
  expect((await callTool("library__search_books", { title: "ferr" })).content[0].text).toBe("Nine Ferries");
  expect((await callTool("library__reserve_book", { title: "Nine Ferries" })).content[0].text).toContain("reserved");
  expect((await callTool("library__reserve_book", { title: "Ten Ferries" })).isError).toBe(true);
  await expect(callTool("library__delete_book", { title: "Nine Ferries" })).rejects.toThrow("Unknown tool");
  expect(await charged()).toEqual([25]);
});
