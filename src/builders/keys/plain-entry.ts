// A key that someone stored the plain way, as with `wrangler kv key put`: the key itself is the entry's name.
import * as z from "zod";
import { builderAddress } from "../../platform/email-address.ts";
import { isJsonObject } from "../../platform/json.ts";
import { KvTable } from "../../platform/kv.ts";
import { givenTime } from "../../platform/time.ts";
import { KEY_PREFIX } from "./key-format.ts";
import { type KeyRecord, rateLimit } from "./key-record.ts";
import { draftRecord } from "./key-store.ts";
import { grantedScopes } from "./scopes.ts";

const LARGEST_TIME_IN_SECONDS = 1e11;
const MAX_NAME_LENGTH = 200;

const looseTime = z
  .union([z.string(), z.number().transform((epoch) => (epoch < LARGEST_TIME_IN_SECONDS ? epoch * 1000 : epoch))])
  .pipe(z.coerce.date("must be a time, such as 2030-01-31T00:00:00Z"))
  .transform((date) => givenTime(date.getTime()));

const SWITCHED_OFF = "marks the key as switched off";
const isYes = (value: unknown): boolean => !/^(false|no|0|null|)$/i.test(String(value));
const unlessYes = z
  .unknown()
  .refine((value) => !isYes(value), SWITCHED_OFF)
  .optional();
const unlessNo = z.unknown().refine(isYes, SWITCHED_OFF).nullish();

const plainEntry = z.object(
  {
    email: builderAddress,
    name: z.string("must be text").nullish(),
    created_at: looseTime.optional().catch(undefined),
    rate_limit: rateLimit.optional().catch(undefined),
    // An entry that restricts its key must not come out with more access, though another system wrote it.
    scopes: grantedScopes.optional(),
    expires_at: looseTime.nullish(),
    status: z
      .unknown()
      .refine(
        (value) =>
          !/^(revoked|disabled|inactive|suspended|deleted|expired|blocked|denied|rejected|pending)$/i.test(
            String(value),
          ),
        SWITCHED_OFF,
      )
      .optional(),
    active: unlessNo,
    is_active: unlessNo,
    enabled: unlessNo,
    revoked: unlessYes,
    revoked_at: unlessYes,
    disabled: unlessYes,
  },
  'its value must be a JSON object, such as {"email":"dev@local"}',
);
type PlainEntry = z.output<typeof plainEntry>;

function snakeCased(value: unknown): unknown {
  if (!isJsonObject(value)) return value;
  const snakeCase = (name: string): string => name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toLowerCase();
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [snakeCase(name), field]));
}

/** By what follows the key's prefix. */
export const plainEntries = new KvTable({
  namespace: "API_KEYS",
  prefix: KEY_PREFIX,
  schema: z.preprocess(snakeCased, plainEntry),
});

export function entryIdOf(key: string): string {
  return key.slice(KEY_PREFIX.length);
}

/** An entry that was put with a TTL gives a key that ends when the entry would have. */
export async function recordOfEntry(key: string, entry: PlainEntry, entryExpiry?: number): Promise<KeyRecord> {
  const ends = [entry.expires_at, entryExpiry && givenTime(entryExpiry)].filter((time) => typeof time === "string");
  const name = entry.name?.trim().slice(0, MAX_NAME_LENGTH) || entry.email;
  const draft = await draftRecord(key, { ...entry, name, expires_at: ends.sort()[0] });
  return { ...draft, created_at: entry.created_at ?? draft.created_at };
}
