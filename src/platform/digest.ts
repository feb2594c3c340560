const encoder = new TextEncoder();

export async function sha256Hex(text: string): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", encoder.encode(text))).toHex();
}

export function randomHex(byteCount: number): string {
  return crypto.getRandomValues(new Uint8Array(byteCount)).toHex();
}

/** Says nothing about what it names, not even when it was made. */
export function randomId(prefix: string): string {
  return `${prefix}_${randomHex(10)}`;
}

/** Compares in constant time. Only for values whose length is public, such as digests. */
export function sameDigest(left: string, right: string): boolean {
  const leftBytes = encoder.encode(left);
  const rightBytes = encoder.encode(right);
  return leftBytes.length === rightBytes.length && crypto.subtle.timingSafeEqual(leftBytes, rightBytes);
}

/** Compares without revealing either value or its length. */
export async function sameSecret(given: string, expected: string): Promise<boolean> {
  return sameDigest(await sha256Hex(given), await sha256Hex(expected));
}
