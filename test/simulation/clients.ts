// How the simulation's people reach the gateway.
import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { ADMIN_SECRET } from "../support/gateway.ts";

/** Choosing among the latest few makes operations collide. */
export const RECENT = 8;

export function post(world, path, body, headers = {}, init = {}) {
  return world.send(path, {
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify(body),
    ...init,
  });
}

export const asOperator = (world, method, path, body = method === "GET" ? undefined : {}) =>
  post(world, `/admin/api/${path}`, body, { Authorization: `Bearer ${ADMIN_SECRET}` }, { method });

export const severalAtOnce = (world, act) => Promise.all(Array.from({ length: world.chance.pick([1, 1, 2, 3]) }, act));

/** Runs `act` with one of the keys that builders hold, whether or not it still works. */
export const withKey = (act) => async (world) => {
  const key = world.chance.pick(world.keys.slice(-RECENT));
  if (!key) return;
  const stored = await env.DB.prepare(
    "SELECT k.id, b.email FROM api_keys k JOIN builders b ON b.id = k.builder_id WHERE hash = ?",
  )
    .bind(await sha256Hex(key))
    .first();
  await act(world, { key, ...stored });
};
