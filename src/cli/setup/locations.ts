// Where each client keeps its configuration on this machine.
import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";

export interface Location {
  /** The file for the user's account, and the one for the project in the current folder if the client has one. */
  user: string;
  project?: string;
  /** Whether there is any sign of the client. */
  found: boolean;
}

const CLAUDE_DESKTOP_FILE = "claude_desktop_config.json";

/** Skips relative entries of PATH, so that a program lying in the current folder is never handed a key. */
export function findProgram(name: string, alsoIn: readonly string[] = []): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute), ...alsoIn];
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  return folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Its own installers use these folders, which a shell may have only as an alias. */
export function findClaude(): string | undefined {
  return findProgram("claude", [join(homedir(), ".local/bin"), join(homedir(), ".claude/local")]);
}

function inFolder(folder: string, file: string, program?: string, project?: string): Location {
  const projectFolder = project && dirname(project) !== "." ? dirname(project) : project;
  return {
    user: join(folder, file),
    project: project && resolve(project),
    found:
      existsSync(folder) ||
      (program !== undefined && findProgram(program) !== undefined) ||
      (projectFolder !== undefined && existsSync(projectFolder)),
  };
}

function opencodeFile(folder: string): string {
  return existsSync(join(folder, "opencode.jsonc")) ? "opencode.jsonc" : "opencode.json";
}

/** Windows gives an MSIX app a private %APPDATA%, and shows it the real one only where the private one has nothing. */
function packagedClaudeDesktop(localAppData: string, usual: Location): Location {
  const packages = join(localAppData, "Packages");
  const folders = (existsSync(packages) ? readdirSync(packages) : [])
    .filter((name) => /^Claude_/i.test(name))
    .map((name) => join(packages, name, "LocalCache/Roaming/Claude"));
  const inUse = folders.find((folder) => existsSync(folder));
  // A new private file would hide the servers in a real one that the app reads today.
  const folder = inUse ?? (existsSync(usual.user) ? undefined : folders[0]);
  return folder === undefined ? usual : { user: join(folder, CLAUDE_DESKTOP_FILE), found: true };
}

export function locate(clientId: string): Location {
  const { env, platform } = process;
  const onWindows = platform === "win32";
  const home = homedir();
  const config = env.XDG_CONFIG_HOME || join(home, ".config");
  const roaming = env.APPDATA || join(home, "AppData/Roaming");
  const apps = onWindows ? roaming : platform === "darwin" ? join(home, "Library/Application Support") : config;

  switch (clientId) {
    case "claude-code": {
      const user = join(env.CLAUDE_CONFIG_DIR || home, ".claude.json");
      return { user, project: resolve(".mcp.json"), found: findClaude() !== undefined || existsSync(user) };
    }
    case "claude-desktop": {
      const usual = inFolder(join(apps, "Claude"), CLAUDE_DESKTOP_FILE);
      return onWindows ? packagedClaudeDesktop(env.LOCALAPPDATA || join(home, "AppData/Local"), usual) : usual;
    }
    case "cursor":
      return inFolder(join(home, ".cursor"), "mcp.json", "cursor", ".cursor/mcp.json");
    case "vscode":
      return inFolder(join(apps, "Code/User"), "mcp.json", "code", ".vscode/mcp.json");
    case "windsurf":
      return inFolder(join(home, ".codeium/windsurf"), "mcp_config.json", "windsurf");
    case "devin":
      return inFolder(
        join(onWindows ? roaming : config, "devin"),
        "mcp_config.json",
        "devin",
        ".devin/mcp_config.json",
      );
    case "opencode":
      return inFolder(join(config, "opencode"), opencodeFile(join(config, "opencode")), "opencode", opencodeFile("."));
    case "codex":
      return inFolder(env.CODEX_HOME || join(home, ".codex"), "config.toml", "codex", ".codex/config.toml");
    case "gemini":
      return inFolder(join(home, ".gemini"), "settings.json", "gemini", ".gemini/settings.json");
    default:
      throw new Error(`No location is known for the client ${clientId}.`);
  }
}
