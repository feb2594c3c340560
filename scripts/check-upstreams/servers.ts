// The servers that the check runs. Only tools that work offline and change nothing outside a scratch folder are called.

export interface RealServer {
  name: string;
  title: string;
  /** What speaks the protocol over HTTP. */
  sdk: string;
  /** Run in the scratch folder. `node` and `python` stand for the interpreters, and `$PORT` for a free port. */
  command: string[];
  path: string;
  calls: [tool: string, args: Record<string, unknown>, outcome?: "fails"][];
  prompts?: [prompt: string, args: Record<string, string>][];
  /** To read beside those that it lists or links to. */
  uris?: string[];
}

export const NPM_PACKAGES = [
  "@modelcontextprotocol/server-everything@2026.8.31",
  "@modelcontextprotocol/server-memory@2026.8.31",
  "@modelcontextprotocol/server-filesystem@2026.8.31",
  "@modelcontextprotocol/server-budget-allocator@2.0.3",
  "@modelcontextprotocol/server-scenario-modeler@2.0.3",
  "@modelcontextprotocol/server-sequential-thinking@2026.8.31",
  "@bytebase/dbhub@1.4.0",
  "@wrtnlabs/calculator-mcp@0.2.1",
  "time-mcp@1.0.6",
  "supergateway@4.0.0",
  "mcp-proxy@6.7.19",
  "fastmcp@4.20.16",
  "tmcp@1.20.0",
  "@tmcp/transport-http@0.9.0",
  "@tmcp/adapter-zod@0.1.7",
  "mcp-lite@0.10.0",
  "zod@4",
];
export const CONDA_PACKAGES = ["mcp=1.28.1", "fastmcp=3.1.0"];

const official = (name: string): string => `node_modules/@modelcontextprotocol/server-${name}/dist/index.js`;

const everything = {
  title: "server-everything",
  sdk: "TypeScript SDK 1",
  calls: [
    ["echo", { message: 'naïve 日本語 "quoted"\n' }],
    ["get-sum", { a: 0.1, b: 0.2 }],
    ["get-tiny-image", {}],
    ["get-annotated-message", { messageType: "error", includeImage: true }],
    ["get-structured-content", { location: "Chicago" }],
    ["get-resource-links", { count: 2 }],
    ["get-resource-reference", { resourceType: "Text", resourceId: 2 }],
    ["trigger-long-running-operation", { duration: 0.2, steps: 2 }],
  ],
  prompts: [
    ["simple-prompt", {}],
    ["args-prompt", { city: "Oslo" }],
    ["resource-prompt", { resourceType: "Text", resourceId: "1" }],
  ],
} satisfies Partial<RealServer>;

/** What each program in programs/ offers, in its framework's own way. */
const sample = {
  calls: [
    ["add", { a: 2, b: 3 }],
    ["essay", { lines: 2500 }],
    ["picture", {}],
    ["fail", {}, "fails"],
  ],
  prompts: [["greet", { who: "Zoë" }]],
  uris: ["notes://7"],
} satisfies Partial<RealServer>;
const pythonCalls: RealServer["calls"] = [...sample.calls, ["rows", {}], ["nothing", {}], ["link", {}], ["天気", {}]];

export const SERVERS: RealServer[] = [
  { ...everything, name: "everything", command: ["node", official("everything"), "streamableHttp"], path: "/mcp" },
  { ...everything, name: "everything-sse", command: ["node", official("everything"), "sse"], path: "/sse" },
  {
    name: "memory",
    title: "server-memory",
    sdk: "supergateway",
    command: [
      ...["node", "node_modules/supergateway/dist/index.js", "--stdio", `node ${official("memory")}`],
      ...["--outputTransport", "streamableHttp", "--stateful", "--port", "$PORT"],
    ],
    path: "/mcp",
    calls: [
      ["delete_entities", { entityNames: ["Nobody"] }],
      ["search_nodes", { query: "owl" }],
      ["read_graph", {}],
      ["add_observations", { observations: [{ entityName: "Nobody", contents: ["x"] }] }, "fails"],
    ],
  },
  {
    name: "files",
    title: "server-filesystem",
    sdk: "mcp-proxy",
    command: [
      "node",
      "node_modules/mcp-proxy/dist/bin/mcp-proxy.mjs",
      "--port",
      "$PORT",
      "--",
      "node",
      official("filesystem"),
      "files",
    ],
    path: "/mcp",
    calls: [
      ["list_directory", { path: "." }],
      ["read_text_file", { path: "long.txt" }],
      ["read_media_file", { path: "large.png" }],
      ["directory_tree", { path: "." }],
      ["read_text_file", { path: "absent.txt" }, "fails"],
    ],
  },
  {
    name: "budget",
    title: "server-budget-allocator (MCP App)",
    sdk: "TypeScript SDK 2",
    command: ["node", official("budget-allocator")],
    path: "/mcp",
    calls: [["get-budget-data", {}]],
  },
  {
    name: "dbhub",
    title: "DBHub",
    sdk: "TypeScript SDK 2",
    command: ["node", "node_modules/@bytebase/dbhub/dist/index.js", "--transport", "http", "--port", "$PORT", "--demo"],
    path: "/mcp",
    calls: [
      ["execute_sql", { sql: "SELECT * FROM employee ORDER BY emp_no LIMIT 20" }],
      ["execute_sql", { sql: "SELECT * FROM absent" }, "fails"],
      ["search_objects", { object_type: "table" }],
    ],
  },
  {
    name: "scenario",
    title: "server-scenario-modeler (MCP App)",
    sdk: "TypeScript SDK 2",
    command: ["node", official("scenario-modeler")],
    path: "/mcp",
    calls: [
      ["get-scenario-data", {}],
      [
        "get-scenario-data",
        {
          customInputs: {
            startingMRR: 1e4,
            monthlyGrowthRate: 4.5,
            monthlyChurnRate: 2,
            grossMargin: 70,
            fixedCosts: 9e3,
          },
        },
      ],
    ],
  },
  {
    name: "thinking",
    title: "server-sequential-thinking",
    sdk: "supergateway",
    // A process for each request, so that the count of thoughts in a result is the same for every client.
    command: [
      ...["node", "node_modules/supergateway/dist/index.js", "--stdio", `node ${official("sequential-thinking")}`],
      ...["--outputTransport", "streamableHttp", "--port", "$PORT"],
    ],
    path: "/mcp",
    calls: [["sequentialthinking", { thought: "Tea?", thoughtNumber: 3, totalThoughts: 2, nextThoughtNeeded: false }]],
  },
  {
    name: "calculator",
    title: "calculator-mcp",
    sdk: "TypeScript SDK 1",
    command: ["node", "node_modules/@wrtnlabs/calculator-mcp/bin/index.js", "--port", "$PORT"],
    path: "/sse",
    calls: [
      ["add", { a: 0.1, b: 0.2 }],
      ["mul", { a: -1e21, b: 3 }],
      ["sqrt", { a: 2 }],
    ],
  },
  {
    name: "time",
    title: "time-mcp",
    sdk: "mcp-proxy",
    command: [
      ...["node", "node_modules/mcp-proxy/dist/bin/mcp-proxy.mjs", "--port", "$PORT"],
      ...["--", "node", "node_modules/time-mcp/dist/index.js"],
    ],
    path: "/sse",
    calls: [
      ["days_in_month", { date: "2024-02-10" }],
      ["get_week_year", { date: "2021-01-03" }],
      ["get_timestamp", { time: "2024-02-29 12:00:00.000" }],
      ["convert_time", { sourceTimezone: "UTC", targetTimezone: "Nowhere/Else", time: "2024-02-29 12:00:00" }, "fails"],
    ],
  },
  {
    ...sample,
    name: "fastmcp",
    title: "sample",
    sdk: "FastMCP (TypeScript)",
    command: ["node", "fastmcp.js"],
    path: "/mcp",
  },
  { ...sample, name: "tmcp", title: "sample", sdk: "tmcp", command: ["node", "tmcp.js"], path: "/mcp" },
  { ...sample, name: "mcp-lite", title: "sample", sdk: "mcp-lite", command: ["node", "mcp-lite.js"], path: "/mcp" },
  ...[
    { name: "python", sdk: "Python SDK 1", command: ["python", "sample.py", "sdk", "streamable-http"], path: "/mcp" },
    { name: "python-sse", sdk: "Python SDK 1", command: ["python", "sample.py", "sdk", "sse"], path: "/sse" },
    // With the slash, which the server redirects.
    { name: "fastmcp-py", sdk: "FastMCP (Python)", command: ["python", "sample.py", "fastmcp", "http"], path: "/mcp/" },
  ].map((server) => ({ ...sample, ...server, title: "sample", calls: pythonCalls })),
];

export function settingOf({ name }: RealServer): string {
  return `${name.toUpperCase().replaceAll("-", "_")}_URL`;
}
