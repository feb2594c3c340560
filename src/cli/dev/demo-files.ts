// A few small files for the demo, made from its own listings.
import * as z from "zod";
import { encodePath } from "../../platform/files/path.ts";
import { assetView } from "../../platform/files/protocol.ts";
import type { AdminClient } from "../admin-client.ts";

const business = z.object({
  profile_id: z.string(),
  name: z.string(),
  city: z.string(),
  description: z.string().optional(),
  website: z.string().optional(),
});
type Business = z.output<typeof business>;

const WELCOME = `# Demo files

Every business in this demo is fictional.

Files outside \`private/\` are MCP resources, and any key with \`assets:read\` can download them. A business's own
files come back from \`match_buyer\` as signed links. Add yours with \`npx edgewicket assets put FILE\`.
`;

function cityTable(counts: [string, number][]): string {
  return `city,businesses\n${counts.map((row) => `${row.join(",")}\n`).join("")}`;
}

function cityChart(counts: [string, number][]): string {
  const bars = counts.map(
    ([city, count], row) =>
      `<text y="${row * 24 + 16}">${city}</text><rect x="90" y="${row * 24 + 3}" width="${count * 20}" height="18" fill="teal"/>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="${counts.length * 24}" font-family="sans-serif">${bars.join("")}</svg>\n`;
}

function brochure({ name, city, description = "" }: Business): string {
  return `# ${name}\n\nA fictional business in ${city}. ${description}\n`;
}

export async function seedDemoFiles(admin: AdminClient): Promise<void> {
  // The store may hold the developer's own listings too.
  const businesses = (await admin.list("businesses", "businesses", business)).filter(({ website }) =>
    website?.endsWith(".example"),
  );
  const cities = businesses.map(({ city }) => city).sort();
  const counts = [...new Set(cities)].map((city): [string, number] => [city, cities.filter((c) => c === city).length]);
  const files: [path: string, body: string][] = [
    ["demo/welcome.md", WELCOME],
    ["demo/businesses-by-city.csv", cityTable(counts)],
    ["demo/businesses-by-city.svg", cityChart(counts)],
    ...businesses.map((one): [string, string] => [`private/businesses/${one.profile_id}/brochure.md`, brochure(one)]),
  ];
  // As bytes, since fetch would label a string as plain text and the gateway would not guess its type.
  await Promise.all(
    files.map(([path, text]) => admin.raw("PUT", `assets/${encodePath(path)}`, assetView, { body: Buffer.from(text) })),
  );
}
