import { env } from "cloudflare:workers";
import { expect } from "vitest";

export const letters = (length) => "a".repeat(length);
export const many = (length, make) => Array.from({ length }, (_, index) => make(index));
export const keyed = (length, make) => Object.fromEntries(many(length, make));

const contentsOf = async (tables) =>
  (await env.DB.batch(tables.map((table) => env.DB.prepare(`SELECT * FROM ${table}`)))).map(({ results }) => results);

/**
 * `attempt` sends something of a size, and gives the reply. It must be taken at the limit. Just over and far over, it
 * must be refused in a few words that name the limit, and leave `tables` as they were.
 */
export async function expectLimit({ limit, far = limit * 100, named = String(limit), attempt }, tables) {
  const taken = await attempt(limit);
  expect(taken.status, taken.text.slice(0, 300)).toBeLessThan(300);
  const before = await contentsOf(tables);
  for (const size of [limit + 1, far]) {
    const { status, text } = await attempt(size);
    expect([400, 409, 413, 424], `${size}: ${text.slice(0, 300)}`).toContain(status);
    expect(text.replaceAll(",", "").slice(0, 2000)).toContain(named);
    expect(text.length).toBeLessThan(2000);
  }
  expect(await contentsOf(tables)).toEqual(before);
}
