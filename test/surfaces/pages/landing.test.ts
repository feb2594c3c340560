import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { definePack, defineTool } from "../../../src/library.ts";
import { intercept, testGateway } from "../../support/gateway.ts";
import { importBusinesses, importDeals } from "../../support/listings.ts";

async function landing(gateway) {
  const response = await gateway.fetch("/");
  expect(response.status).toBe(200);
  return response.text();
}

const forecast = defineTool({
  name: "forecast",
  description: "Says whether it will rain <b>tomorrow</b>.",
  input: z.object({ city: z.string().describe("Where <i>you</i> are.") }),
  priceCents: 25,
  handler: () => "No.",
});

describe("the landing page", () => {
  test("follows the settings: name, address, fee and installer", async () => {
    const settings = { SERVICE_NAME: "Leads & Co", PUBLIC_URL: "https://leads.example", LEAD_FEE_CENTS: "4250" };
    const page = await landing(testGateway({ env: { ...settings, INSTALLER_PACKAGE: "leads-setup" } }));
    expect(page).toContain("Leads &amp; Co");
    expect(page).toContain("claude mcp add --transport http leads-co https://leads.example/mcp");
    expect(page).toContain("npx -y leads-setup setup --key YOUR_KEY");
    expect(page).toMatch(/match_buyer((?!<\/summary>).)*class="badge info">\$42\.50</);
    expect(page).toMatch(/fetch_deals((?!<\/summary>).)*class="badge success">Free</);
  });

  test("shows only the packs that the gateway has and advertises, with their text as text", async () => {
    const hidden = defineTool({ name: "payroll", description: "For staff.", handler: () => "" });
    const packs = [
      definePack({ name: "weather", tools: [forecast] }),
      definePack({ name: "internal", advertised: false, tools: [hidden] }),
    ];
    const page = await landing(testGateway({ packs }));
    expect(page).toContain("$0.25 a call");
    expect(page).toContain("rain &lt;b&gt;tomorrow&lt;/b&gt;");
    expect(page).toContain("Required. Where &lt;i&gt;you&lt;/i&gt; are.");
    expect(page).not.toMatch(/payroll|internal|assets|marketplace|sector/i);
  });

  test("counts a sector's live listings as soon as they are imported, and names no business", async () => {
    const gateway = testGateway();
    expect(await landing(gateway)).not.toContain(">Live<");
    await importBusinesses(gateway, [{ name: "Zorblatt Motors", phone: "403-555-0110", address: "1 Imaginary Road" }]);
    await importDeals(gateway, [
      { business: "Zorblatt Motors", title: "A truck" },
      { business: "Zorblatt Motors", title: "A van", expires_at: "2020-01-01T00:00:00Z" },
    ]);
    const page = await landing(gateway);
    expect(page).toMatch(/Auto Dealership<\/strong><p[^>]*>1 business · 1 deal<\/p><\/div><span[^>]*>Live</);
    expect(page.match(/>Live</g)).toHaveLength(1);
    expect(page).not.toMatch(/zorblatt|555-0110|imaginary|truck/i);
  });

  test("asks D1 for the counts once, however many people look", async () => {
    const queries = [];
    const DB = intercept(env.DB, { prepare: (prepare, text) => queries.push(text) && prepare(text) });
    const gateway = testGateway({ env: { DB } });
    for (let view = 0; view < 10; view += 1) await landing(gateway);
    expect(queries.filter((text) => text.includes("FROM term_counts"))).toHaveLength(1);
  });

  test("is served without its counts when D1 is missing", async () => {
    const page = await landing(testGateway({ env: { DB: undefined } }));
    expect(page).toContain("This cannot be shown just now.");
    expect(page).toContain("match_buyer");
  });

  test("offers its own form only while unsigned requests are taken", async () => {
    const ownForm = 'action="/admin/request"';
    expect(await landing(testGateway())).toContain(ownForm);
    const linked = await landing(
      testGateway({ env: { TALLY_SIGNING_SECRET: "s", ACCESS_FORM_URL: "https://forms.example/r/1" } }),
    );
    expect(linked).toContain('href="https://forms.example/r/1"');
    expect(linked).not.toContain(ownForm);
    const unlinked = await landing(testGateway({ env: { TALLY_SIGNING_SECRET: "s" } }));
    expect(unlinked).toContain("By invitation");
    expect(unlinked).not.toContain(ownForm);
  });
});

describe("every page", () => {
  test("allows nothing inline or from another origin, and cannot be framed", async () => {
    const response = await testGateway().fetch("/");
    expect(response.headers.get("Content-Security-Policy")).toBe(
      "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    );
    expect(await response.text()).not.toMatch(/<style|\sstyle=|<script(?![^>]* src="\/)/);
  });

  test("has a stylesheet that is kept for good only at the address of its own content", async () => {
    const gateway = testGateway();
    const [, href] = /rel="stylesheet" href="([^"]+)"/.exec(await landing(gateway));
    const current = await gateway.fetch(href);
    expect(current.headers.get("Content-Type")).toContain("text/css");
    expect(current.headers.get("Cache-Control")).toContain("immutable");
    expect((await gateway.fetch(`${href}0`)).headers.get("Cache-Control")).toBe("no-store");
  });
});
