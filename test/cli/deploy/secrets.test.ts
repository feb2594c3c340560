import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { planSecrets } from "../../../src/cli/deploy/secrets.ts";
import { savedSecretFor, saveEntry } from "../../../src/cli/secrets-file.ts";

beforeEach(() => {
  const [before, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "edgewicket-secrets-"))];
  process.chdir(folder);
  vi.stubEnv("EDGEWICKET_ADMIN_SECRET", "");
  return () => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  };
});

function plan(vars, file) {
  writeFileSync(".prod.vars", file);
  return planSecrets({ name: "shop", vars }, ".prod.vars", []);
}

it.each([
  [{ KEY_DELIVERY: "mail" }, "", "would stop the gateway. KEY_DELIVERY"],
  [{}, "PUBLIC_URL=mcp.example.com", "PUBLIC_URL: must start with https://"],
  [{ ADMIN_SECRET: "x".repeat(40) }, "", "where it is no secret"],
  [{ EMAIL_FROM: "a@example.com" }, "EMAIL_FROM=b@example.com", "EMAIL_FROM is in both"],
  [{}, `ADMIN_SECRET=${"x".repeat(31)}`, "too short"],
])("refuses %j with the file %j", (vars, file, reason) => {
  expect(() => plan(vars, file)).toThrow(reason);
});

it("uploads the file's secrets, but not its address or its empty lines", () => {
  const file = `ADMIN_SECRET=${"x".repeat(32)}\nDEPLOYED_URL=https://mcp.example.com\nEMAIL_FROM=\nOWN=a$b`;
  expect(plan({ OAUTH: true, LEAD_FEE_CENTS: 500 }, file).others).toEqual({ OWN: "a$b" });
});

it("gives a saved secret only for the address that it was deployed to", () => {
  writeFileSync(".gitignore", "node_modules");
  writeFileSync(".prod.vars", "# Mine\nADMIN_SECRET=\n");
  for (const [file, secret, url] of [
    [".prod.vars", "live", "https://mcp.example.com"],
    [".prod.vars.staging", "staged", "https://staging.example.com"],
  ]) {
    saveEntry(file, "ADMIN_SECRET", secret);
    saveEntry(file, "DEPLOYED_URL", url);
  }
  const found = ["https://mcp.example.com/mcp", "https://staging.example.com", "https://mcp.example.com.example.net"];
  expect(found.map((address) => savedSecretFor(new URL(address)))).toEqual(["live", "staged", undefined]);
  expect(readFileSync(".prod.vars", "utf8")).toBe("DEPLOYED_URL=https://mcp.example.com\n# Mine\nADMIN_SECRET=live\n");
  expect(readFileSync(".gitignore", "utf8")).toBe("node_modules\n.prod.vars*\n");
});
