// Retakes the pictures in docs/images: `npm run build && npx node scripts/take-screenshots.ts`.
// The gateway has the demo listings, and a made-up month of use so that the charts have something to show.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchChromium } from "../test/browser/support/chromium.ts";
import { signInToConsole } from "../test/browser/support/console.ts";
import { choose, connectPlayground } from "../test/browser/support/playground.ts";
import { ROOT, run, startServer } from "../test/e2e/support/server.ts";

const DAYS = 30;
const DAY_MS = 86_400_000;
const BUILDERS = ["ada@carfinder.example", "ops@petpal.example", "sam@tablefor2.example", "kit@homefix.example"];
const CALLS_BY_TOOL = { fetch_deals: 96, resolve_sector_id: 61, fetch_profiles: 38, match_buyer: 2 };

function madeUpHistory(): string {
  const statements: string[] = [];
  BUILDERS.forEach((email, rank) => {
    const builder = `(SELECT id FROM builders WHERE email = '${email}')`;
    for (let index = 0; index < DAYS; index += 1) {
      const time = new Date(Date.now() - (DAYS - 1 - index) * DAY_MS).toISOString();
      const busyness = ((0.6 + index / DAYS) * (1 + 0.3 * Math.sin(index * 0.9 + rank))) / (1 + rank * 0.6);
      for (const [tool, usual] of Object.entries(CALLS_BY_TOOL)) {
        const calls = Math.round(usual * busyness);
        const errors = Math.floor((calls * ((index * 7 + rank) % 5)) / 200);
        statements.push(`INSERT INTO usage (builder_id, day, tool, calls, errors, cached)
          VALUES (${builder}, '${time.slice(0, 10)}', '${tool}', ${calls}, ${errors}, 0);`);
      }
      for (let match = 0; match < Math.round(CALLS_BY_TOOL.match_buyer * busyness); match += 1) {
        statements.push(`INSERT INTO charges (id, builder_id, key_id, tool, amount_cents, details, month, created_at)
          VALUES ('chg_${statements.length}', ${builder}, '', 'match_buyer', 10000, '{}', '${time.slice(0, 7)}', '${time}');`);
      }
    }
  });
  return statements.join("\n");
}

async function succeed(command: ReturnType<typeof run>): Promise<void> {
  const { code, stderr } = await command;
  if (code !== 0) throw new Error(stderr);
}

const scratch = mkdtempSync(join(tmpdir(), "edgewicket-screenshots-"));
const server = await startServer({ demo: true, persistTo: scratch, vars: { PUBLIC_URL: "https://gateway.example" } });
try {
  for (const email of BUILDERS) await succeed(server.cli("keys", "create", "--email", email, "--name", "Demo"));
  for (const email of ["lee@example.com", "max@example.com"])
    await fetch(`${server.url}/admin/request`, { method: "POST", body: JSON.stringify({ email }) });
  const history = join(scratch, "history.sql");
  writeFileSync(history, madeUpHistory());
  const wrangler = join(ROOT, "node_modules/wrangler/bin/wrangler.js");
  const env = { ...process.env, CLOUDFLARE_CF_FETCH_ENABLED: "false", WRANGLER_SEND_METRICS: "false" };
  await succeed(
    run(process.execPath, [wrangler, "d1", "execute", "DB", "--local", "--persist-to", scratch, "--file", history], {
      env,
    }),
  );

  await using browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1200, height: 1060 } });
  await page.goto(server.url);
  await page.screenshot({ path: join(ROOT, "docs/images/landing.png") });
  await page.setViewportSize({ width: 1200, height: 830 });
  await signInToConsole(page, server);
  await page.screenshot({ path: join(ROOT, "docs/images/console.png") });

  await page.setViewportSize({ width: 1280, height: 1700 });
  await connectPlayground(page, server.url, server.localKey);
  const panel = await choose(page, "fetch_deals", { sector_id: "/retail/auto", location: "Calgary", limit: "2" });
  await panel.getByRole("button", { name: "Call tool" }).click();
  await panel.getByRole("heading", { name: "Result" }).waitFor();
  await panel.frameLocator("iframe").getByRole("button", { name: "Show more" }).waitFor();
  await page.screenshot({ path: join(ROOT, "docs/images/playground.png") });
} finally {
  await server.stop();
  rmSync(scratch, { recursive: true, force: true });
}
