/** A value as JSON, with the characters that nobody would see spelt out: hidden text is how a description steers a model. */
export function visibleJson(value: unknown): string {
  const spelt = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return JSON.stringify(value).replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, spelt);
}
