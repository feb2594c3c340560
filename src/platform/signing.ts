// Every signing and encryption key is derived from ADMIN_SECRET, one for each purpose, so that a value made for one
// purpose is worthless for another. What is new uses the current secret, and what is read may be the previous one's.
import type { z } from "zod";
import { sameDigest } from "./digest.ts";
import { parseJson } from "./json.ts";
import type { Settings } from "./settings.ts";

type Secret = Pick<Settings, "ADMIN_SECRET" | "ADMIN_SECRET_PREVIOUS">;

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const BASE64URL = { alphabet: "base64url", omitPadding: true } as const;
const IV_BYTES = 12;
const USES = {
  sign: { algorithm: { name: "HMAC", hash: "SHA-256", length: 256 }, usages: ["sign"] },
  seal: { algorithm: { name: "AES-GCM", length: 256 }, usages: ["encrypt", "decrypt"] },
};

const derivedKeys = new WeakMap<Secret, Map<string, CryptoKey>>();

const separated = new WeakMap<Secret, { current: Secret; previous?: Secret }>();

/** Each secret by itself, to read with one alone. The objects last, and so do the keys derived for them. */
export function secretsOf(settings: Secret): { current: Secret; previous?: Secret } {
  const { ADMIN_SECRET, ADMIN_SECRET_PREVIOUS } = settings;
  if (!ADMIN_SECRET_PREVIOUS) return { current: settings };
  const secrets = separated.get(settings) ?? {
    current: { ADMIN_SECRET },
    previous: { ADMIN_SECRET: ADMIN_SECRET_PREVIOUS },
  };
  separated.set(settings, secrets);
  return secrets;
}

/** Tells two secrets apart, and nothing else about them. Backups hold it, so it cannot change. */
export function fingerprintOf(settings: Secret): Promise<string> {
  return sign(settings, "backup", "secret check");
}

async function keyFor(settings: Secret, use: keyof typeof USES, purpose: string): Promise<CryptoKey> {
  const label = `edgewicket/${use}/${purpose}`;
  const keys = derivedKeys.get(settings) ?? new Map<string, CryptoKey>();
  const known = keys.get(label);
  if (known) return known;
  const secret = await crypto.subtle.importKey("raw", encoder.encode(settings.ADMIN_SECRET), "HKDF", false, [
    "deriveKey",
  ]);
  const derivation = { name: "HKDF", hash: "SHA-256", salt: new Uint8Array(), info: encoder.encode(label) };
  const key = await crypto.subtle.deriveKey(derivation, secret, USES[use].algorithm, false, USES[use].usages);
  derivedKeys.set(settings, keys.set(label, key));
  return key;
}

/** A base64url signature, the same each time for the same message. */
export async function sign(settings: Secret, purpose: string, message: string): Promise<string> {
  const signature = await crypto.subtle.sign("HMAC", await keyFor(settings, "sign", purpose), encoder.encode(message));
  return new Uint8Array(signature).toBase64(BASE64URL);
}

export async function verify(settings: Secret, purpose: string, message: string, signature: string): Promise<boolean> {
  if (sameDigest(signature, await sign(settings, purpose, message))) return true;
  const { previous } = secretsOf(settings);
  return previous !== undefined && verify(previous, purpose, message, signature);
}

/** A URL-safe token whose holder can read the payload but not change it. */
export async function issueToken(
  settings: Secret,
  purpose: string,
  payload: unknown,
  expiresAtMs: number,
): Promise<string> {
  const body = `${encoder.encode(JSON.stringify(payload)).toBase64(BASE64URL)}.${Math.ceil(expiresAtMs / 1000)}`;
  return `${body}.${await sign(settings, purpose, body)}`;
}

/** Undefined for a token that is forged, damaged, expired or made for another purpose. */
export async function readToken<T>(
  settings: Secret,
  purpose: string,
  token: string,
  payload: z.ZodType<T>,
): Promise<T | undefined> {
  const [content = "", expiry = "", signature = "", ...rest] = token.split(".", 4);
  const genuine = rest.length === 0 && (await verify(settings, purpose, `${content}.${expiry}`, signature));
  if (!genuine || Number(expiry) * 1000 <= Date.now()) return undefined;
  return payload.safeParse(parseJson(decoder.decode(Uint8Array.fromBase64(content, BASE64URL)))).data;
}

export async function seal(settings: Secret, purpose: string, text: string): Promise<string> {
  const iv = crypto.getRandomValues(new Uint8Array(IV_BYTES));
  const key = await keyFor(settings, "seal", purpose);
  const sealed = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, key, encoder.encode(text));
  return iv.toHex() + new Uint8Array(sealed).toBase64(BASE64URL);
}

/** Undefined when the text is damaged, or was sealed under neither secret. */
export async function unseal(settings: Secret, purpose: string, sealed: string): Promise<string | undefined> {
  const key = await keyFor(settings, "seal", purpose);
  try {
    const iv = Uint8Array.fromHex(sealed.slice(0, IV_BYTES * 2));
    const bytes = Uint8Array.fromBase64(sealed.slice(IV_BYTES * 2), BASE64URL);
    return decoder.decode(await crypto.subtle.decrypt({ name: "AES-GCM", iv }, key, bytes));
  } catch {
    const { previous } = secretsOf(settings);
    return previous && unseal(previous, purpose, sealed);
  }
}
