// The layers of src/, which `npm run check` enforces, type imports included.
import { readdirSync } from "node:fs";

/**
 * For each folder that has several parts, its layers from the bottom up. A part may import only from the lines above
 * its own, so no two folders can depend on each other. Files that are not named belong to their folder as a whole.
 */
const LAYERS = {
  src: [
    "platform",
    "ui",
    "messaging",
    "builders",
    "tools",
    "sources assets operations",
    "surfaces",
    "gateway.ts",
    "library-lazy.ts",
    "library.ts",
    "marketplace",
    "index.ts cli",
  ],
  "src/platform": ["audit cache files"],
  "src/ui": ["styles browser", "kit"],
  "src/builders": ["keys", "metering billing tokens access", "credit"],
  "src/tools": ["widgets subscriptions search"],
  "src/sources": ["credentials", "http sql upstream", "openapi", "stored"],
  "src/operations": ["backup", "restore", "doctor"],
  "src/surfaces": ["mcp rest admin oauth pages"],
  "src/surfaces/pages": ["activity", "console", "account landing playground"],
  "src/marketplace": ["privacy sectors", "listings", "records widget leads", "tools pages importer"],
  "src/marketplace/importer": ["values", "read", "columns", "listings"],
  "src/cli": ["assets backup doctor init openapi setup", "deploy dev sources", "commands"],
};

const BROWSER = "^src/.*/browser/";
const NODE = "^src/(cli|marketplace/importer)/";

const anyPart = (folder, parts) => `^${folder}/(${parts.join("|").replaceAll(".", "\\.")})(/|$)`;

function layerRules(folder, layers) {
  const lines = layers.map((line) => line.split(" "));
  return lines.flatMap((line, level) =>
    line.flatMap((part) => {
      const barred = lines.slice(level).flatMap((parts) => parts.filter((other) => other !== part));
      if (barred.length === 0) return [];
      return {
        name: "against-the-layers",
        comment: `${folder}/${part} may import only from the layers before its own in .dependency-cruiser.mjs.`,
        from: { path: anyPart(folder, [part]) },
        to: { path: anyPart(folder, barred) },
      };
    }),
  );
}

/** A folder with no place in the table would escape every rule. */
function assertPlaced(folder) {
  const parts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || folder === "src")
    .filter(({ name }) => !name.startsWith("."));
  const placed = (LAYERS[folder] ?? []).flatMap((line) => line.split(" "));
  for (const part of parts) {
    if (parts.length > 1 && !placed.includes(part.name)) {
      throw new Error(`Give ${folder}/${part.name} its place in LAYERS.`);
    }
    if (part.isDirectory()) assertPlaced(`${folder}/${part.name}`);
  }
}

assertPlaced("src");

const rules = [
  ...Object.entries(LAYERS).flatMap(([folder, layers]) => layerRules(folder, layers)),
  { name: "import-cycle", from: {}, to: { circular: true } },
  {
    name: "marketplace-past-the-library",
    comment: "The marketplace may use only what library.ts exports to any pack.",
    from: { path: "^src/marketplace/" },
    to: { path: "^src/", pathNot: "^src/(marketplace/|library(-lazy)?\\.ts$)" },
  },
  {
    name: "worker-code-in-node",
    comment: "The CLI reaches a gateway through its admin API, and shares only files that need no Workers runtime.",
    from: { path: NODE },
    to: { path: "^src/(gateway\\.ts|library(-lazy)?\\.ts|surfaces/|platform/runtime\\.ts)", reachable: true },
  },
  { name: "node-code-in-the-worker", from: { pathNot: NODE }, to: { path: NODE } },
  { name: "browser-code-in-the-worker", from: { pathNot: BROWSER }, to: { path: BROWSER } },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: { tsPreCompilationDeps: true, includeOnly: "^src/" },
};
