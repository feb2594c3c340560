import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withServer } from "../../../src/cli/setup/config-edit.ts";
import { NotConfigured } from "../../../src/cli/setup/config-format.ts";
import { jsonFormat } from "../../../src/cli/setup/json-format.ts";
import { tomlFormat } from "../../../src/cli/setup/toml-format.ts";
import { CLIENT_SETUPS, connectionTo } from "../../../src/ui/client-setups.ts";

const OLD_KEY = `pk_live_${"0".repeat(32)}`;
const connection = connectionTo("Acme", "https://mcp.example.com", `pk_live_${"a".repeat(32)}`);
const headers = { Authorization: `Bearer ${connection.key}` };
const formatOf = (id) => (id === "codex" ? tomlFormat : jsonFormat);

function edit(id, text, key = connection.key) {
  const { config } = CLIENT_SETUPS.find((client) => client.id === id);
  return withServer(formatOf(id), text, config, { ...connection, key }).text;
}

test.each(CLIENT_SETUPS.filter(({ config }) => config))(
  "$label's new file says what its pasted text says",
  (client) => {
    const { parse } = formatOf(client.id);
    expect(parse(edit(client.id, ""))).toEqual(parse(client.text(connection)));
  },
);

describe("JSON", () => {
  const commented = `// mine\n{\n\t"theme": "dark", /* why */\n\t"mcpServers": {\n\t\t// about other\n\t\t"other": {\n\t\t\t"command": "x",\n\t\t} // after other\n\t},\n}\n`;

  test.each(["\n", "\r\n"])("keeps every line, with tabs and the line ending %j", (ending) => {
    const text = commented.replaceAll("\n", ending);
    const lines = edit("cursor", text).split(ending);
    expect(lines).toEqual(expect.arrayContaining(text.split(ending)));
    expect(lines).toContain('\t\t"acme": {');
  });

  test("a second run changes the key and nothing else", () => {
    const first = edit("cursor", commented, OLD_KEY).replace('"url"', '"timeout": 5, // slow\n"url"');
    expect(edit("cursor", first)).toBe(first.replace(OLD_KEY, connection.key));
  });

  test("a file of comments alone keeps them first", () => {
    expect(edit("cursor", "// later")).toMatch(/^\/\/ later\n\{\n {2}"mcpServers"/);
  });

  test("a header spelt in lower case is replaced, not doubled", () => {
    const acme = { url: connection.url, headers: { authorization: `Bearer ${OLD_KEY}`, "X-Team": "a" } };
    const { mcpServers } = JSON.parse(edit("cursor", JSON.stringify({ mcpServers: { acme } })));
    expect(mcpServers.acme.headers).toEqual({ authorization: headers.Authorization, "X-Team": "a" });
  });

  test("an entry that went through a bridge loses the bridge and its old key", () => {
    const { mcpServers } = JSON.parse(edit("cursor", edit("claude-desktop", "", OLD_KEY)));
    expect(mcpServers).toEqual({ acme: { url: connection.url, headers } });
  });

  test("Opencode 2's layout is followed, and a server called servers is not mistaken for it", () => {
    expect(JSON.parse(edit("opencode", '{"mcp":{"servers":{}}}')).mcp.servers.acme.url).toBe(connection.url);
    expect(JSON.parse(edit("opencode", '{"mcp":{"servers":{"type":"local"}}}')).mcp.acme.url).toBe(connection.url);
  });

  test.each([
    ['{\n"mcpServers": {', /not valid JSON.*line 2/],
    ["[]", /no place for servers/],
    ["null", /no place for servers/],
    ['{"mcpServers": []}', /no place for servers/],
    ['{"mcpServers": {}, "mcpServers": {"a": {}}}', /safe edit/],
    ['{"mcpServers": {"acme": {"command": "someone-elses"}}}', /another server called acme/],
  ])("refuses %s", (text, reason) => {
    expect(() => edit("cursor", text)).toThrow(reason);
  });

  test("any settings survive", async () => {
    const table = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 4 });
    const property = fc.property(table, table, fc.constantFrom(0, 2, "\t"), (settings, servers, indent) => {
      const text = JSON.stringify({ ...settings, mcpServers: servers }, null, indent);
      const expected = JSON.parse(text);
      expected.mcpServers.acme = { url: connection.url, headers };
      expect(JSON.parse(edit("cursor", text))).toEqual(expected);
    });
    await fc.assert(property, { seed: 6, numRuns: 200 });
  });
});

describe("TOML", () => {
  const commented = `# mine\nmodel = "x" # why\nprompt = """\n[mcp_servers.acme]\n"""\n\n[mcp_servers.other]\ncommand = "x"`;

  test.each(["\n", "\r\n"])("appends to the text as it was, with the line ending %j", (ending) => {
    const text = commented.replaceAll("\n", ending);
    const { text: pasted } = CLIENT_SETUPS.find(({ id }) => id === "codex");
    expect(edit("codex", text)).toBe(text + `\n\n${pasted(connection)}\n`.replaceAll("\n", ending));
  });

  test("a second run changes the key and nothing else", () => {
    const first = `${edit("codex", commented, OLD_KEY)}tool_timeout_sec = 90 # slow\n\n# next\n[profiles.a]\n`;
    expect(edit("codex", first)).toBe(first.replace(OLD_KEY, connection.key));
  });

  const url = `url = "${connection.url}"`;
  test.each([
    `[mcp_servers."acme"] # kept\n${url}\nbearer_token_env_var = "KEY"\n`,
    `[mcp_servers.acme] # kept\n${url}\n[mcp_servers.acme.http_headers]\nAuthorization = 'Bearer ${OLD_KEY}'`,
    `[mcp_servers.acme] # kept\n${url}\nhttp_headers = {}\n`,
    `[mcp_servers.acme] # kept\ncommand = "npx"\nargs = [\n"x",\n]\n[mcp_servers.acme.env]\nAUTH = "${OLD_KEY}"\n`,
    `[mcp_servers] # kept\nacme = { ${url}, bearer_token_env_var = "KEY" }\n`,
    `mcp_servers.acme.${url} # kept\n`,
    "mcp_servers = { other = { command = 'x' } } # kept\n",
    "[mcp_servers] # kept\nother.command = 'x'\n",
  ])("updates %j", (text) => {
    const edited = edit("codex", text);
    expect(tomlFormat.parse(edited).mcp_servers.acme).toEqual({ url: connection.url, http_headers: headers });
    expect(edited).toContain("# kept");
  });

  test("refuses a file that is not TOML", () => {
    expect(() => edit("codex", 'a = 1\nb = "open')).toThrow(/not valid TOML.*line 2/);
  });
});

test.each(["cursor", "codex"])("a damaged file of %s's is edited correctly or refused", async (id) => {
  const whole = edit(
    id,
    id === "codex" ? "# a\n[mcp_servers.b]\nc = [1]\n" : '{"a":[1],"mcpServers":{"b":{}}}',
    OLD_KEY,
  );
  const noise = fc.string({ unit: fc.constantFrom(..."{}[]\"',.:=#/*\\\n a1"), maxLength: 3 });
  const property = fc.property(fc.nat(whole.length), fc.nat(12), noise, (at, cut, insert) => {
    let edited: string;
    try {
      edited = edit(id, whole.slice(0, at) + insert + whole.slice(at + cut));
    } catch (error) {
      return void expect(error).toBeInstanceOf(NotConfigured);
    }
    expect(JSON.stringify(formatOf(id).parse(edited))).toContain(`"${headers.Authorization}"`);
    expect(edit(id, edited)).toBe(edited);
  });
  await fc.assert(property, { seed: 6, numRuns: 1000 });
});
