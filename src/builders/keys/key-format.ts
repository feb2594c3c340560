// Shared with the CLI, so it uses nothing from the Workers runtime.
export const KEY_PREFIX = "pk_live_";

/** Seeded by `npm start` into local stores, and nowhere else. */
export const LOCAL_KEY = "pk_live_devtestkey00000000000000000000";

/** Wider than what the gateway issues, so that keys migrated from elsewhere keep working. */
export function isWellFormedKey(text: string): boolean {
  return /^pk_live_[\w-]{8,200}$/.test(text);
}

/** Enough for a person to tell their keys apart, and too little to help a guess. */
export function visiblePrefix(key: string): string {
  return key.slice(0, KEY_PREFIX.length + 4);
}

/** `${KEY}`, `$KEY`, `%KEY%`, `{env:KEY}`, `{{key}}` or `<key>`: what a client sends when its config was not filled in. */
export function looksLikePlaceholder(text: string): boolean {
  return /\$[{(\w]|%\w+%|\{[^{}]*\}|<[^<>]*>/.test(text.slice(0, 300));
}
