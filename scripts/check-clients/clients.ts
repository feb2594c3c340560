// How each client is given a key, signed in without one, and made to connect with no model and no account.
import assert from "node:assert/strict";
import { join } from "node:path";
import type { Cue, Home } from "./home.ts";

const NAME = "edgewicket";
const CALL = { name: "resolve_sector_id", arguments: { intent: "a vet" } };
const ANSWER = /\/services\/veterinary/;

export interface Client {
  label: string;
  package: string;
  /** The version that the docs' table names. */
  version: string;
  giveKey(home: Home): Promise<unknown>;
  /** Absent where the client has no command for it. */
  signIn?(home: Home): Promise<unknown>;
  /** Throws unless the client itself reports success. */
  connect(home: Home): Promise<void>;
}

const rpc = (message: object): string => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`;
const replyTo = (id: number): RegExp => new RegExp(`^\\{.*"id":${id}[,}].*\\n`, "m");
const inTerminal = (...words: string[]): string[] =>
  process.platform === "darwin"
    ? ["script", "-q", "/dev/null", ...words]
    : ["script", "-qec", `stty cols 500 rows 50; ${words.join(" ")}`, "/dev/null"];
const clientInfo = { name: "check-clients", version: "1" };

const GEMINI_SETTINGS = {
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  privacy: { usageStatisticsEnabled: false },
};
const CODEX_SETTINGS =
  'check_for_update_on_startup = false\nmcp_oauth_credentials_store = "file"\n\n[analytics]\nenabled = false\n';
const DESKTOP_FILE = `${process.platform === "darwin" ? "Library/Application Support" : ".config"}/Claude/claude_desktop_config.json`;

export const CLIENTS: Client[] = [
  {
    label: "Claude Code",
    package: "@anthropic-ai/claude-code",
    version: "2.1.357",
    giveKey: (home) => home.setup("claude-code"),
    async signIn(home) {
      await home.run(["claude", "mcp", "add", "--transport", "http", NAME, home.url]);
      await home.run(inTerminal("claude", "mcp", "login", NAME));
    },
    connect: async (home) => assert.match(await home.run(["claude", "mcp", "list"]), /edgewicket: .* Connected/),
  },
  {
    label: "Codex",
    package: "@openai/codex",
    version: "0.177.3",
    giveKey(home) {
      home.write(".codex/config.toml", CODEX_SETTINGS);
      return home.setup("codex");
    },
    signIn(home) {
      home.write(".codex/config.toml", `${CODEX_SETTINGS}\n[mcp_servers.${NAME}]\nurl = "${home.url}"\n`);
      return home.run(["codex", "mcp", "login", NAME]);
    },
    // `codex mcp list` connects to nothing. This is the interface that its editor plug-ins use.
    async connect(home) {
      const cues: Cue[] = [
        [/^/, rpc({ id: 1, method: "initialize", params: { clientInfo } })],
        [replyTo(1), rpc({ id: 2, method: "mcpServerStatus/list", params: {} })],
        [replyTo(2)],
      ];
      assert.match(await home.run(["codex", "app-server"], cues), /"resolve_sector_id"/);
    },
  },
  {
    label: "Gemini CLI",
    package: "@google/gemini-cli",
    version: "0.72.0",
    async giveKey(home) {
      home.write(".gemini/settings.json", GEMINI_SETTINGS);
      assert.match(await home.setup("gemini"), /Trust the folder/);
      assert.doesNotMatch(await home.run(["gemini", "mcp", "list"]), /- Connected/, "The trust step is out of date.");
      home.write(".gemini/trustedFolders.json", { [home.project]: "TRUST_FOLDER" });
    },
    async signIn(home) {
      const security = { auth: { selectedType: "gemini-api-key" } };
      home.write(".gemini/settings.json", {
        ...GEMINI_SETTINGS,
        security,
        mcpServers: { [NAME]: { httpUrl: home.url } },
      });
      home.write(".gemini/trustedFolders.json", { [home.project]: "TRUST_FOLDER" });
      // Its session starts with any model key, and no prompt is sent.
      Object.assign(home.env, {
        GEMINI_API_KEY: "unused",
        GOOGLE_GEMINI_BASE_URL: home.target.origin,
        DISPLAY: ":none",
        TERM: "xterm",
      });
      await home.run(inTerminal("gemini"), [
        [/Tips for getting started.*Type your message/s, `/mcp auth ${NAME}`],
        // Enter takes the suggestion on show, so it waits for the right one.
        [/^[\s│]*edgewicket[\s│]*$/m, "\r"],
        [/Do you want to continue/, "\r"],
        [/Successfully authenticated/],
      ]);
    },
    connect: async (home) => assert.match(await home.run(["gemini", "mcp", "list"]), /edgewicket: .* - Connected/),
  },
  {
    label: "Opencode",
    package: "opencode-ai",
    version: "1.19.5",
    giveKey: (home) => home.setup("opencode"),
    signIn(home) {
      home.write(".config/opencode/opencode.json", { mcp: { [NAME]: { type: "remote", url: home.url } } });
      return home.run(["opencode", "mcp", "auth", NAME]);
    },
    connect: async (home) => assert.match(await home.run(["opencode", "mcp", "list"]), /edgewicket connected/),
  },
  {
    label: "Qwen Code",
    package: "@qwen-code/qwen-code",
    version: "0.24.4",
    // `setup` does not know it, and its own command takes what the gateway prints for Claude Code.
    giveKey(home) {
      home.write(".qwen/settings.json", GEMINI_SETTINGS);
      const header = `Authorization: Bearer ${home.target.key}`;
      return home.run(["qwen", "mcp", "add", "--transport", "http", NAME, home.url, "--header", header]);
    },
    connect: async (home) => assert.match(await home.run(["qwen", "mcp", "list"]), /edgewicket: .* - Connected/),
  },
  {
    label: "MCP Inspector",
    package: "@modelcontextprotocol/inspector",
    version: "2.12.0",
    // It reads the file that Claude Code keeps for a project.
    giveKey: (home) => home.setup("claude-code", "--project"),
    async signIn(home) {
      home.write("project/.mcp.json", { mcpServers: { [NAME]: { type: "http", url: home.url } } });
      home.env.MCP_AUTO_OPEN_ENABLED = "true";
    },
    async connect(home) {
      const inspector = ["mcp-inspector", "--cli", "--config", join(home.project, ".mcp.json"), "--server", NAME];
      const call = [
        "--method",
        "tools/call",
        "--tool-name",
        CALL.name,
        "--tool-arg",
        `intent=${CALL.arguments.intent}`,
      ];
      assert.match(await home.run([...inspector, ...call]), ANSWER);
    },
  },
  {
    label: "mcp-remote",
    package: "mcp-remote",
    version: "0.15.1",
    // Claude Desktop's entry is a command that starts this bridge.
    giveKey: (home) => home.setup("claude-desktop"),
    signIn: async (home) =>
      home.write(DESKTOP_FILE, { mcpServers: { [NAME]: { args: ["-y", "mcp-remote", home.url] } } }),
    async connect(home) {
      const { args, env } = JSON.parse(home.read(DESKTOP_FILE)).mcpServers[NAME];
      Object.assign(home.env, env);
      const cues: Cue[] = [
        [
          /^/,
          rpc({ id: 1, method: "initialize", params: { protocolVersion: "2025-11-25", capabilities: {}, clientInfo } }),
        ],
        [replyTo(1), rpc({ method: "notifications/initialized" })],
        [/^/, rpc({ id: 2, method: "tools/call", params: CALL })],
        [replyTo(2)],
      ];
      // Without `npx -y`, which would fetch it again.
      assert.match(await home.run(args.slice(1), cues), ANSWER);
    },
  },
];
