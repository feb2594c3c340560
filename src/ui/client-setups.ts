// How each MCP client is pointed at a gateway. The email, the pages and the CLI all read this one table, so it uses
// nothing from Node or from the Workers runtime.

export interface Connection {
  /** What the client calls the server; see `serverName`. */
  name: string;
  /** The MCP endpoint. */
  url: string;
  key: string;
}

/** A server's entry in a client's configuration file. */
type ConfigEntry = Record<string, string | boolean | string[] | Record<string, string>>;

export interface ClientSetup {
  id: string;
  label: string;
  /** The file to add the text to. Absent when the text is a command to run. */
  file?: string;
  text(connection: Connection): string;
  /** What `text` says, as data: the section of the file that lists servers, and this server's entry in it. */
  config?: { section: string; entry(connection: Connection): ConfigEntry };
  /** An address that opens the client and offers to add the server. It holds the key. */
  link?(connection: Connection): string;
}

/** Letters, digits and dashes only: Gemini CLI refuses underscores, and the name goes into commands. */
export function serverName(serviceName: string): string {
  const words = serviceName
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join("-").slice(0, 40).replace(/-$/, "") ?? "edgewicket";
}

export function connectionTo(serviceName: string, origin: string, key: string): Connection {
  return { name: serverName(serviceName), url: `${origin}/mcp`, key };
}

export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  // Double quotes work in Windows shells too, so they are used wherever nothing inside them would be expanded.
  return /^[\w@+=:,./ [\]-]+$/.test(word) ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The header goes last, since `--header` swallows whatever follows it. */
export function claudeAddArguments({ name, url, key }: Connection): string[] {
  return ["mcp", "add", "--transport", "http", name, url, "--header", `Authorization: Bearer ${key}`];
}

export function claudeAddCommand(connection: Connection): string {
  return ["claude", ...claudeAddArguments(connection)].map(shellWord).join(" ");
}

function authorization({ key }: Connection): { Authorization: string } {
  return { Authorization: `Bearer ${key}` };
}

/** The one command that configures every client. There is none until the operator has set INSTALLER_PACKAGE. */
export function installerCommand(installerPackage: string | undefined, { url, key }: Connection): string | undefined {
  if (!installerPackage) return undefined;
  return ["npx", "-y", installerPackage, "setup", "--key", key, "--url", url].map(shellWord).join(" ");
}

function jsonConfig(section: string, entry: (c: Connection) => ConfigEntry): Pick<ClientSetup, "text" | "config"> {
  return { config: { section, entry }, text: (c) => JSON.stringify({ [section]: { [c.name]: entry(c) } }, null, 2) };
}

const cursorEntry = (c: Connection): ConfigEntry => ({ url: c.url, headers: authorization(c) });
const vscodeEntry = (c: Connection): ConfigEntry => ({ type: "http", url: c.url, headers: authorization(c) });

function base64(text: string): string {
  return btoa(String.fromCharCode(...new TextEncoder().encode(text)));
}

export const CLIENT_SETUPS: readonly ClientSetup[] = [
  { id: "claude-code", label: "Claude Code", text: claudeAddCommand },
  {
    id: "claude-desktop",
    label: "Claude Desktop",
    file: "claude_desktop_config.json",
    ...jsonConfig("mcpServers", ({ url, key }) => ({
      command: "npx",
      // Some clients split an argument at its spaces, so the header's value comes from the environment.
      args: ["-y", "mcp-remote", url, "--header", `Authorization:\${AUTH}`],
      env: { AUTH: `Bearer ${key}` },
    })),
  },
  {
    id: "cursor",
    label: "Cursor",
    file: "~/.cursor/mcp.json",
    ...jsonConfig("mcpServers", cursorEntry),
    link: (c) =>
      `cursor://anysphere.cursor-deeplink/mcp/install?${new URLSearchParams({
        name: c.name,
        config: base64(JSON.stringify(cursorEntry(c))),
      })}`,
  },
  {
    id: "vscode",
    label: "VS Code",
    file: ".vscode/mcp.json",
    ...jsonConfig("servers", vscodeEntry),
    link: (c) => `vscode:mcp/install?${encodeURIComponent(JSON.stringify({ name: c.name, ...vscodeEntry(c) }))}`,
  },
  {
    id: "windsurf",
    label: "Windsurf",
    file: "~/.codeium/windsurf/mcp_config.json",
    ...jsonConfig("mcpServers", (c) => ({ serverUrl: c.url, headers: authorization(c) })),
  },
  {
    id: "devin",
    label: "Devin Desktop",
    file: "~/.config/devin/mcp_config.json",
    ...jsonConfig("mcpServers", (c) => ({ transport: "http", url: c.url, headers: authorization(c) })),
  },
  {
    id: "opencode",
    label: "Opencode",
    file: "~/.config/opencode/opencode.json",
    ...jsonConfig("mcp", (c) => ({ type: "remote", url: c.url, oauth: false, headers: authorization(c) })),
  },
  {
    id: "codex",
    label: "Codex",
    file: "~/.codex/config.toml",
    config: { section: "mcp_servers", entry: (c) => ({ url: c.url, http_headers: authorization(c) }) },
    text: ({ name, url, key }) =>
      `[mcp_servers.${name}]\nurl = ${JSON.stringify(url)}\nhttp_headers = { Authorization = ${JSON.stringify(`Bearer ${key}`)} }`,
  },
  {
    id: "gemini",
    label: "Gemini CLI",
    file: "~/.gemini/settings.json",
    ...jsonConfig("mcpServers", (c) => ({ httpUrl: c.url, headers: authorization(c) })),
  },
];
