// `edgewicket setup` against a running gateway, in a scratch home. scripts/check-install.ts runs it with the real Claude Code.
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CLI, ROOT, type RunningServer, run, startServer } from "./support/server.ts";

const APPS = process.platform === "darwin" ? "Library/Application Support" : ".config";
const FILES = {
  "claude-desktop": `${APPS}/Claude/claude_desktop_config.json`,
  cursor: ".cursor/mcp.json",
  vscode: `${APPS}/Code/User/mcp.json`,
  windsurf: ".codeium/windsurf/mcp_config.json",
  devin: ".config/devin/mcp_config.json",
  opencode: ".config/opencode/opencode.json",
  codex: ".codex/config.toml",
  gemini: ".gemini/settings.json",
};

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "edgewicket-setup-")));
let server: RunningServer;

beforeAll(async () => {
  server = await startServer({ vars: { SERVICE_NAME: "Acme Data" } });
  // The only program on the PATH, so that no client of this machine's is found.
  fs.symlinkSync((await run("which", ["git"])).stdout.trim(), join(scratch, "git"));
});
afterAll(async () => {
  await server.stop();
  fs.rmSync(scratch, { recursive: true });
});

function newHome(files = {}) {
  const home = fs.mkdtempSync(join(scratch, "home-"));
  const at = (path) => join(home, path);
  for (const [path, text] of Object.entries({ "project/README": "", ...files })) {
    fs.mkdirSync(dirname(at(path)), { recursive: true });
    fs.writeFileSync(at(path), text);
  }
  const options = { cwd: at("project"), env: { HOME: home, PATH: scratch } };
  return {
    at,
    read: (path) => fs.readFileSync(at(path), "utf8"),
    git: (...args) => run(join(scratch, "git"), args, options),
    setup: (...args) =>
      run(process.execPath, [CLI, "setup", "--key", server.localKey, "--url", server.url, ...args], options),
  };
}

const newKey = async () => (await server.cli("keys", "create", "--email", "ada@example.com", "--json")).json;

test("configures each client that it finds, and a second run replaces the key", async () => {
  const { setup, read, at } = newHome(
    Object.fromEntries(Object.values(FILES).map((file) => [`${dirname(file)}/x`, ""])),
  );
  const first = await setup();
  expect(first.code).toBe(0);
  expect(first.stdout).not.toContain(server.localKey);
  expect(first.stdout).toMatch(/Suggested rule.*"acme-data" MCP server.*costs money.*: match_buyer\.\n$/s);

  const { key } = await newKey();
  const { json } = await setup("--key", ` ${key}\n`, "--url", `${server.url}/mcp/`, "--json");
  expect(json.clients).toMatchObject(
    Object.entries(FILES).map(([client, file]) => ({ client, file: at(file), status: "updated", notes: [] })),
  );
  for (const file of Object.values(FILES)) {
    expect(read(file).match(/pk_live_\w+/g)).toEqual([key]);
    expect(read(file)).toContain(`"${server.url}/mcp"`);
    expect(fs.statSync(at(file)).mode & 0o777).toBe(0o600);
  }
});

test("says what each client still needs the user to trust", async () => {
  const { setup } = newHome();
  const clients = ["--client", "gemini,codex,opencode"];
  const { stdout } = await setup(...clients);
  expect(stdout).toMatch(/Gemini CLI: added to .*\n {2}.*Trust the folder.*\n\nCodex: added to .*\n\nOpencode/);
  const { json } = await setup(...clients, "--client", "claude-code", "--project", "--json");
  expect(json.clients.map(({ trust_step }) => trust_step)).toEqual([
    expect.stringContaining("/permissions"),
    expect.stringContaining("trusted project"),
    undefined,
    expect.stringContaining("approve the server"),
  ]);
});

test("Claude Desktop's entry reaches the tools through mcp-remote", async () => {
  const { setup, read, at } = newHome();
  await setup("--client", "Claude Desktop", "--url", `${server.url}/mcp/marketplace`);
  const { command, args, env } = JSON.parse(read(FILES["claude-desktop"])).mcpServers["acme-data"];
  const client = new Client({ name: "desktop", version: "1" });
  const offline = { HOME: at("."), npm_config_offline: "true", npm_config_update_notifier: "false" };
  await client.connect(
    new StdioClientTransport({ command, args, env: { ...env, ...offline }, cwd: ROOT, stderr: "ignore" }),
  );
  const result = await client.callTool({ name: "resolve_sector_id", arguments: { intent: "a vet" } });
  await client.close();
  expect(result.structuredContent.sector_id).toBe("/services/veterinary");
});

test("a file that cannot be read is left alone, with the text to paste, and other clients are configured", async () => {
  const utf16 = Buffer.from("\uFEFF{}", "utf16le");
  const { setup, read, at } = newHome({
    [FILES.cursor]: "{ broken",
    [FILES.gemini]: "\uFEFF{}",
    [FILES.windsurf]: utf16,
    [`${FILES.codex}/is-a-folder`]: "",
    ".claude.json": "{}",
  });
  const { code, stdout } = await setup();
  expect(code).toBe(1);
  expect(stdout).toMatch(/Claude Code: .*not on your PATH.*\nRun:\n\n {2}claude mcp add /);
  expect(stdout).toMatch(/Cursor: .*not valid JSON.*\nAdd this to .*\n\n {2}\{\n {4}"mcpServers"/);
  expect(stdout).toMatch(/Windsurf: .*not UTF-8.*Codex: .*EISDIR/s);
  expect([read(FILES.cursor), fs.readFileSync(at(FILES.windsurf))]).toEqual(["{ broken", utf16]);
  expect(read(FILES.gemini)).toMatch(/^\uFEFF\{.*httpUrl/s);
});

test("with no client, or with --print, it prints the configuration and writes nothing", async () => {
  const { setup, at } = newHome();
  expect(await setup()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/No MCP client.*\[mcp_servers\.acme-data]/s),
  });
  expect(await setup("--print", "--client", "cursor")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(server.localKey),
  });
  expect(fs.readdirSync(at("."))).toEqual(["project"]);
});

test("--project writes in the project, and warns unless git ignores the file", async () => {
  const { setup, git, read, at } = newHome({ "project/.cursor/mcp.json": "{}", "project/.gitignore": ".gemini" });
  await git("init");
  await git("add", ".cursor");
  const { code, stderr } = await setup("--project", "--client", "cursor,vscode,gemini");
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /^Warning: git tracks \S+\.cursor\/mcp\.json.*\nWarning: git does not ignore \S+\.vscode\/mcp\.json.*\n$/,
  );
  expect(read("project/.vscode/mcp.json")).toContain(server.localKey);
  expect(fs.readdirSync(at("."))).toEqual(["project"]);
  expect((await setup("--project", "--client", "windsurf")).stdout).toContain("leave out --project");
});

test("a file linked into tracked dotfiles stays a link, keeps its permissions, and draws the warning", async () => {
  const { setup, git, read, at } = newHome({ "project/cursor.json": "{}", ".cursor/x": "" });
  fs.chmodSync(at("project/cursor.json"), 0o640);
  fs.symlinkSync(at("project/cursor.json"), at(FILES.cursor));
  await git("init");
  await git("add", ".");
  expect((await setup()).stderr).toContain(`git tracks ${at("project/cursor.json")}`);
  expect(read("project/cursor.json")).toContain(server.localKey);
  expect(fs.statSync(at(FILES.cursor)).mode & 0o777).toBe(0o640);
});

test("replacing another gateway's entry is reported, and --name keeps both", async () => {
  const entry = { url: "https://old.example.com/mcp", headers: { Authorization: "Bearer pk_live_00000000" } };
  const { setup, read } = newHome({ [FILES.cursor]: JSON.stringify({ mcpServers: { "acme-data": entry } }) });
  await setup("--name", "local");
  expect(JSON.parse(read(FILES.cursor)).mcpServers).toMatchObject({ "acme-data": entry, local: {} });
  expect((await setup()).stdout).toContain("It pointed to https://old.example.com/mcp.");
});

test.each([
  [["--key", "sk-another-secret"], 2, /form of a key/],
  [["--key", "$API_KEY"], 2, /variable/],
  [["--key", `pk_live_${"f".repeat(32)}`], 1, /refused the key/],
  [["--url", "mcp.example.com"], 2, /https:\/\//],
  [["--url", "http://mcp.example.invalid"], 2, /unencrypted/],
  [["--url", "https://mcp.example.invalid/mcp?key=another-secret"], 2, /query/],
  [["--client", "emacs"], 2, /not a known client.*cursor/],
  [["--name", "a_b"], 2, /--name takes/],
])("refuses %j and writes nothing", async (args, code, reason) => {
  const { setup, read } = newHome({ [FILES.cursor]: "{}" });
  const ran = await setup(...args);
  expect(ran).toMatchObject({ code, stderr: expect.stringMatching(reason) });
  expect(ran.stderr).not.toMatch(/another-secret|ffffffff/);
  expect(read(FILES.cursor)).toBe("{}");
});

test("the search address is configured whole, and a client can search and call there", async () => {
  const { setup, read } = newHome({ [FILES.cursor]: "{}" });
  expect((await setup("--url", `${server.url}/mcp?tools=search`)).stdout).toContain("offers it 3 tools");
  const { url, headers } = JSON.parse(read(FILES.cursor)).mcpServers["acme-data"];
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } }));
  expect((await client.listTools()).tools).toHaveLength(3);
  const found = await client.callTool({ name: "search_tools", arguments: { query: "find a sector" } });
  expect(found.structuredContent.tools.map(({ name }) => name)).toContain("resolve_sector_id");
  const call = { name: "resolve_sector_id", arguments: { intent: "buy a car" } };
  const { structuredContent } = await client.callTool({ name: "call_read_tool", arguments: call });
  expect(structuredContent.sector_id).toEqual(expect.any(String));
  await client.close();
});

test.each([
  [100, false],
  [101, true],
])("with %i tools, offers the search address: %s", async (count, offered) => {
  const tools = Array.from({ length: count }, (_, index) => ({ name: `t${index}` }));
  const result = { tools, _meta: { "io.modelcontextprotocol/serverInfo": { name: "Large" } } };
  const large = createServer((_request, response) => response.end(JSON.stringify({ result })));
  await once(large.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${large.address().port}/mcp`;
  const { code, stdout } = await newHome().setup("--url", url, "--print");
  await once(large.close(), "close");
  expect([code, stdout.includes(`--url "${url}?tools=search"`)]).toEqual([0, offered]);
});

test("a revoked key is refused in the gateway's words", async () => {
  const { id, key } = await newKey();
  await server.cli("keys", "revoke", id);
  expect((await newHome().setup("--key", key)).stderr).toContain("This key was revoked");
});

test("a web page, a redirect and a closed port do not pass for a gateway", async () => {
  const other = createServer(({ url }, response) =>
    url === "/mcp" ? response.end("<html>") : response.writeHead(307, { Location: "/mcp" }).end(),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${other.address().port}`;
  const refusal = async (url) => (await newHome().setup("--url", url)).stderr;
  expect(await refusal(origin)).toContain("not as an Edgewicket gateway does");
  expect(await refusal(`${origin}/moved`)).toContain("redirects to /mcp");
  await once(other.close(), "close");
  expect(await refusal(origin)).toContain("Cannot reach");
});
