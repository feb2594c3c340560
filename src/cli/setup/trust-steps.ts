// What a user must still allow inside a client before it connects to a server that is in its configuration.

const VSCODE = "Start the server from the command MCP: List Servers, and choose Trust when asked.";
const GEMINI =
  "It connects no server in a folder that you have not trusted. Trust the folder when asked, or with /permissions.";

const STEPS: Record<string, { user?: string; project?: string }> = {
  "claude-code": { project: "Start claude in this folder, and approve the server from .mcp.json when asked." },
  codex: {
    project: "It reads this file only in a trusted project. Start codex in this folder, and trust it when asked.",
  },
  cursor: { project: "Turn the server on in Cursor's MCP settings, if it is listed there as disabled." },
  gemini: { user: GEMINI, project: GEMINI },
  vscode: { user: VSCODE, project: VSCODE },
};

export function trustStep(clientId: string, project: boolean): string | undefined {
  return STEPS[clientId]?.[project ? "project" : "user"];
}
