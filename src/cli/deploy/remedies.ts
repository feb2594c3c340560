// What to do about the refusals that a new or free account meets. Cloudflare's own words name only the cause.

export function subdomainRemedy(accountId = "?to=/:account"): string {
  return `Register one at https://dash.cloudflare.com/${accountId}/workers/onboarding, then run this again. Cloudflare wants one even for a Worker that is served only on your own domain.`;
}

const REMEDIES: [RegExp, string][] = [
  [/code:? 10063\b/, subdomainRemedy()],
  // Its code, 10042, also stands for a KV namespace id that is not valid.
  [
    /enable R2/i,
    "Turn it on under R2 Object Storage in the dashboard, then run this again. It has a free allowance, but asks for a payment method.",
  ],
  [/code:? 10034\b/, "Follow the link in the email that Cloudflare sent when you signed up, then run this again."],
  [
    /code:? 10072\b/,
    "The free plan allows an account 5 cron triggers, and the gateway needs one. Remove another Worker's, or move to the Workers Paid plan, then run this again.",
  ],
  [
    /code:? 10082\b|Could not find zone/,
    "The domain must be in an active zone of this account. Add the site in the dashboard and point its name servers there, or deploy with no domain, to workers.dev.",
  ],
  [/D1's free tier daily/, "The quota resets at 00:00 UTC. Run this again then, or move to the Workers Paid plan."],
];

/** A line to add to a failure's text, or nothing. */
export function remedyFor(failure: string): string {
  const remedy = REMEDIES.find(([cause]) => cause.test(failure))?.[1];
  return remedy ? `\n${remedy}` : "";
}
