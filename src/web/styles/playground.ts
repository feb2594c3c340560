/** Rules that only the playground and the account pages use. */
export const PLAYGROUND_RULES = "";
