import { isSearchAddress, MAX_TOOLS_FOR_ANY_CLIENT, SEARCH_QUERY } from "../../tools/search/address.ts";
import { CLIENT_SETUPS, type ClientSetup, type Connection, serverName } from "../../ui/client-setups.ts";
import { countOf } from "../../ui/kit/format.ts";
import { printable } from "../output.ts";
import { checkedKey, checkedName, mcpEndpoint, namedClients } from "./arguments.ts";
import { configure, type Outcome, toPaste } from "./configure.ts";
import { locate } from "./locations.ts";
import { type VerifiedServer, verifyKey } from "./verify-key.ts";

export interface SetupOptions {
  key: string;
  url: string;
  client?: string[];
  project?: boolean;
  name?: string;
  print?: boolean;
  json?: boolean;
}

const TOOLS_NAMED_IN_RULE = 8;

export async function setUp(options: SetupOptions): Promise<void> {
  const { project = false, print = false } = options;
  const key = checkedKey(options.key);
  const url = mcpEndpoint(options.url);
  const chosenName = options.name === undefined ? undefined : checkedName(options.name);
  const clients = options.client ? namedClients(options.client) : foundClients(project);

  const server = await verifyKey(url, key);
  const connection = { name: chosenName ?? serverName(server.serviceName), url, key };
  const outcomes: Outcome[] = [];
  for (const client of clients.length > 0 ? clients : CLIENT_SETUPS) {
    const byHand = print || clients.length === 0;
    outcomes.push(byHand ? toPaste(client, connection, project) : await configure(client, connection, project));
  }

  const rule = suggestedRule(server, connection);
  const searchUrl = server.tools.length > MAX_TOOLS_FOR_ANY_CLIENT ? url + SEARCH_QUERY : undefined;
  if (options.json) {
    const tools = server.tools.map(({ name }) => name);
    const report = { name: connection.name, url, search_url: searchUrl, tools, clients: outcomes, rule };
    console.log(JSON.stringify(report, null, 2));
  } else {
    const paragraphs = [
      `The key works: ${server.serviceName} offers it ${countOf(server.tools.length, "tool")}.`,
      clients.length === 0 && "No MCP client was found here. Name one with --client, or paste its configuration:",
      ...outcomes.map(describe),
      outcomes.some(({ status }) => status !== "manual") && "Restart any of these clients that is running.",
      searchUrl &&
        `So many tools fill a model's context, and some clients take only ${MAX_TOOLS_FOR_ANY_CLIENT}. ` +
          `For three tools that search and call the rest, run setup again with:\n\n  --url "${searchUrl}"`,
      `Suggested rule for your agent's rules file (AGENTS.md, CLAUDE.md or GEMINI.md):\n\n${indented(rule)}`,
    ];
    console.log(printable(paragraphs.filter(Boolean).join("\n\n")));
  }
  if (!print && outcomes.some(({ status }) => status === "manual")) process.exitCode = 1;
}

function foundClients(project: boolean): ClientSetup[] {
  return CLIENT_SETUPS.filter(({ id }) => {
    const location = locate(id);
    return location.found && (!project || location.project);
  });
}

function indented(text: string): string {
  return text.replace(/^/gm, "  ");
}

function describe(outcome: Outcome): string {
  const { label, file, trust_step } = outcome;
  const steps = trust_step ? [trust_step] : [];
  if (outcome.status !== "manual") {
    const done = `${label}: ${outcome.status === "added" ? "added to" : "updated in"} ${file}`;
    return [done, ...[...outcome.notes, ...steps].map(indented)].join("\n");
  }
  const why = outcome.reason ? `${file} was left alone, because ${outcome.reason}.\n` : "";
  const paste = `${label}: ${why}${outcome.is_command ? "Run" : `Add this to ${file}`}:\n\n${indented(outcome.paste)}`;
  return [paste, ...steps].join("\n\n");
}

function suggestedRule({ serviceName, tools }: VerifiedServer, { name, url }: Connection): string {
  const listed = (some: VerifiedServer["tools"]): string =>
    some
      .slice(0, TOOLS_NAMED_IN_RULE)
      .map((tool) => tool.name)
      .join(", ") + (some.length > TOOLS_NAMED_IN_RULE ? " and others" : "");
  const consequential = tools.filter((tool) => tool.needsCare);
  return [
    `When ${serviceName} may have the answer, use the "${name}" MCP server before the web or your memory.`,
    tools.length > 0 && `Its tools: ${listed(tools)}.`,
    isSearchAddress(url) && "Ask me first before calling a tool for which search_tools shows a price.",
    consequential.length > 0 && `Ask me first if a call costs money or changes something: ${listed(consequential)}.`,
  ]
    .filter(Boolean)
    .join("\n");
}
