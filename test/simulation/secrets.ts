// Looks for secrets in whatever the gateway stores, logs or answers.
import { KEY_SHAPE } from "../messaging/services.ts";

/** How every source's token starts. */
export const SOURCE_SECRET = "upstreamtokenthatnobodymaysee";

const bytes = (text) => new TextEncoder().encode(text);
/** An encoding hides nothing. In base64 a text has three spellings, by where it starts. */
const SPELLINGS = [
  SOURCE_SECRET,
  bytes(SOURCE_SECRET).toHex(),
  ...[0, 1, 2].map((skipped) => bytes(SOURCE_SECRET.slice(skipped, skipped + 24)).toBase64()),
];

export const showsToken = (text: string) => SPELLINGS.some((spelling) => text.includes(spelling));

export function watchForSecrets(world, place: string, values: unknown[]) {
  for (const value of values)
    if (typeof value === "string" && (showsToken(value) || KEY_SHAPE.test(value)))
      world.seen.secrets.push(`${place}: ${value.slice(0, 200)}`);
}
