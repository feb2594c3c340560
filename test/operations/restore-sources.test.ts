import { expect, test } from "vitest";
import { isolate, operation, outside, petsDocument, storedRows } from "../sources/stored/support.ts";
import { advanceClock } from "../support/clock.ts";
import { backUp, restore } from "./support.ts";

const TABLES = ["sources", "source_snapshots", "source_tools"];
const FIRST = ["pets__getPet", "pets__listPets"];
const LATER = ["pets__getPet", "pets__listPets", "pets__listToys"];

async function withSource() {
  let document = petsDocument();
  outside(() => Response.json(document));
  const gateway = await isolate();
  await gateway.add({ openapi: "https://api.example/openapi.json", price_cents: 7 });
  const refresh = () => {
    document = petsDocument({ "/toys": { get: operation("listToys") } });
    return gateway.admin("POST", "sources/pets/refresh");
  };
  const update = async () => {
    await refresh();
    await gateway.admin("POST", "sources/pets/accept", {});
  };
  return { gateway, refresh, update };
}

async function later(gateway) {
  advanceClock(5 * 60_000);
  await gateway.cron();
}

/** `meanwhile` runs just before the backup reads `table`. */
function backUpWhile(gateway, table, meanwhile) {
  async function admin(method, path, body) {
    if (body?.table === table) await meanwhile();
    return gateway.admin(method, path, body);
  }
  return backUp({ admin }, TABLES);
}

test.for(TABLES)("a change accepted just before a backup reads %s leaves a whole list of tools", async (table) => {
  const { gateway, update } = await withSource();
  await restore(gateway, await backUpWhile(gateway, table, update));
  await later(gateway);
  expect(await gateway.names()).toEqual(table === "sources" ? LATER : FIRST);
  await update();
  expect(await gateway.names()).toEqual(LATER);
  await gateway.admin("DELETE", "sources/pets");
  expect(await storedRows()).toEqual([]);
});

test.for(TABLES.slice(1))(
  "a source whose tools had gone when %s was read keeps its terms, and says so",
  async (table) => {
    const { gateway, update } = await withSource();
    await restore(gateway, await backUpWhile(gateway, table, () => update().then(() => later(gateway))));
    expect(await gateway.names()).toEqual([]);
    const { body } = await gateway.admin("GET", "sources/pets");
    expect(body).toMatchObject({ price_cents: 7, check_error: expect.stringContaining("Refresh it") });
    await update();
    expect(await gateway.names()).toEqual(LATER);
  },
);
