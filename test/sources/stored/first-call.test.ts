// An isolate reads only the source that is called, and the others when they are wanted.
import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { API, isolate, outside } from "./support.ts";

async function twoIsolates() {
  outside();
  const operator = await isolate();
  for (const name of ["cats", "constructor", "dogs"]) await operator.add({ name });
  const fresh = await isolate();
  fresh.queries.length = 0;
  const reads = () => fresh.queries.splice(0).filter((text) => /source/.test(text)).length;
  return { operator, fresh, reads };
}

test("a first call waits for D1 once, and a call to no source not at all", async () => {
  const { fresh, reads } = await twoIsolates();
  expect((await fresh.use("dogs__listPets")).structuredContent).toEqual({ url: `${API}/v1/pets` });
  expect(reads()).toBe(1);
  for (const name of ["birds__listPets", "toString__listPets"])
    await expect(fresh.use(name)).rejects.toThrow("Unknown tool");
  await fresh.use("dogs__listPets");
  expect(reads()).toBe(0);
  await expect(fresh.use("cats__addPet")).rejects.toThrow("Unknown tool");
});

test("sources that were first called side by side are listed in order, with the rest", async () => {
  const { fresh } = await twoIsolates();
  const results = await Promise.all(["dogs", "constructor"].map((name) => fresh.use(`${name}__getPet`, { id: 1 })));
  expect(results.map(({ isError }) => isError)).toEqual([undefined, undefined]);
  expect((await fresh.names()).filter((name) => name.endsWith("getPet"))).toEqual([
    "cats__getPet",
    "constructor__getPet",
    "dogs__getPet",
  ]);
});

test("a change reaches a source that has been called, whichever source is called next", async () => {
  const { operator, fresh } = await twoIsolates();
  for (const name of ["cats", "constructor", "dogs"]) await fresh.use(`${name}__listPets`);
  await operator.admin("PATCH", "sources/dogs", { base_url: `${API}/v2` });
  await operator.admin("DELETE", "sources/constructor");
  advanceClock(5000);
  await fresh.use("cats__listPets");
  expect((await fresh.use("dogs__listPets")).structuredContent).toEqual({ url: `${API}/v2/pets` });
  await expect(fresh.use("constructor__listPets")).rejects.toThrow("Unknown tool");
});
