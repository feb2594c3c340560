import { binding, type Env } from "./env.ts";

const TIMEOUT_MS = 3000;

/** Calls a Durable Object, and gives up on one that is slow to answer. */
export async function askObject<Api, T>(
  env: Env,
  namespace: "METER" | "RELAY",
  name: string,
  ask: (object: Api) => Promise<T>,
): Promise<T> {
  const object = binding(env, namespace).getByName(name) as Api;
  const { promise: timeUp, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(() => reject(new Error(`${namespace} did not answer within ${TIMEOUT_MS} ms.`)), TIMEOUT_MS);
  try {
    return await Promise.race([ask(object), timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
