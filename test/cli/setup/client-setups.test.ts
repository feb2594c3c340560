import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLIENT_SETUPS, connectionTo, installerCommand, serverName } from "../../../src/ui/client-setups.ts";

const connection = connectionTo("Café & Co.", "https://mcp.example.com", `pk_live_${"a".repeat(32)}`);
const entry = { url: "https://mcp.example.com/mcp", headers: { Authorization: `Bearer ${connection.key}` } };
const linkOf = (id) => CLIENT_SETUPS.find((client) => client.id === id).link(connection);

test("a service's name becomes one that every client accepts", () => {
  expect(["Café & Co.", "--x_y", "数据", `${"a".repeat(39)} b`].map(serverName)).toEqual([
    "cafe-co",
    "x-y",
    "edgewicket",
    "a".repeat(39),
  ]);
});

test("Cursor's link carries the entry in base64", () => {
  const { searchParams } = new URL(linkOf("cursor"));
  expect(searchParams.get("name")).toBe("cafe-co");
  expect(JSON.parse(atob(searchParams.get("config")))).toEqual(entry);
});

test("VS Code's link carries the entry as its query", () => {
  const [address, query] = linkOf("vscode").split("?");
  expect(address).toBe("vscode:mcp/install");
  expect(JSON.parse(decodeURIComponent(query))).toEqual({ name: "cafe-co", type: "http", ...entry });
});

test("there is no installer command until a package is named", () => {
  expect(installerCommand(undefined, connection)).toBeUndefined();
});

test.each(["@acme/mcp", "https://example.com/a b.tgz?v=1&x='$HOME'"])("a shell reads %s as one word", (spec) => {
  const words = execFileSync("sh", ["-c", `printf '%s\\n' ${installerCommand(spec, connection)}`], {
    encoding: "utf8",
  });
  expect(words.trim().split("\n")).toEqual(["npx", "-y", spec, "setup", "--key", connection.key, "--url", entry.url]);
});
