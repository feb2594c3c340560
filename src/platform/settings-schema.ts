// Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";

// wrangler.toml can give a variable as a number or a boolean, while secrets and .dev.vars give only text.
const text = z.coerce.string().trim();
const wholeNumber = text.regex(/^\d{1,15}$/, "must be a whole number").transform(Number);
const decimal = text.regex(/^(\d+\.?\d*|\.\d+)$/, "must be a number such as 2 or 0.5").transform(Number);
const flag = text.pipe(z.stringbool("must be true or false"));
const webAddress = z.url({ protocol: /^https?$/, error: "must start with https:// or http://" });
const baseUrl = webAddress.transform((address) => address.replace(/\/+$/, ""));
const origin = webAddress.transform((address) => new URL(address).origin);
const retention = text
  .regex(/^(forever|[1-9]\d{0,4})$/, "must be a number of days from 1 to 99999, or forever")
  .transform((days) => (days === "forever" ? days : Number(days)));

const ADMIN_SECRET_RULE = "must be set, to 32 characters or more";
const PREVIOUS_SECRET_RULE = "must be the earlier ADMIN_SECRET, of 32 characters or more";
const PRECISION_RULE = "must be from 0.1 to 100";

/** The descriptions become docs/reference/settings.md: run `npm run docs` after a change. */
export const settingsSchema = z.object({
  ADMIN_SECRET: z
    .string(ADMIN_SECRET_RULE)
    .min(32, ADMIN_SECRET_RULE)
    .describe("A secret of 32 characters or more. It opens the admin API and the console"),
  ADMIN_SECRET_PREVIOUS: z
    .string(PREVIOUS_SECRET_RULE)
    .min(32, PREVIOUS_SECRET_RULE)
    .optional()
    .describe("A secret: the earlier `ADMIN_SECRET`. It opens what that one sealed or signed, and signs nobody in"),
  SERVICE_NAME: text.max(100).default("Edgewicket").describe("The name in pages, messages and client configurations"),
  PUBLIC_URL: origin.optional().describe("The address that builders use; if unset, the request's origin"),
  ALLOWED_ORIGINS: text
    .transform((list) => list.split(/[\s,]+/).filter(Boolean))
    // Browser extensions have origins of their own scheme, which URL cannot reduce.
    .pipe(
      z.array(
        z.union(
          [origin, z.string().regex(/^(\*|[a-z-]+:\/\/[^/]+)$/)],
          "must be origins such as https://app.example.com",
        ),
      ),
    )
    .default([])
    .describe("Other origins whose pages may call the gateway, comma-separated, or `*`"),
  LOCAL_DEV: flag
    .default(false)
    .describe("Set by `npm start`. It prints keys in the terminal, so never set it in a deployment"),
  SESSION_TTL_SECONDS: wholeNumber
    .pipe(z.number().min(1))
    .default(3600)
    .describe("How long an idle MCP session is kept"),
  SESSION_RESUME: flag.default(true).describe("With `false`, an expired session gets 404"),
  LEAD_FEE_CENTS: wholeNumber.default(10_000).describe("The price of a match"),
  NO_CONTACT_FEE_CENTS: wholeNumber.default(0).describe("The price of a match that gives no phone, email or website"),
  LOCATION_PRECISION_KM: decimal
    .pipe(z.number().min(0.1, PRECISION_RULE).max(100, PRECISION_RULE))
    .default(2)
    .describe("The size of the cells whose centres are the public positions of listings, from 0.1 to 100"),
  MONTHLY_BUDGET_CENTS: wholeNumber.default(100_000).describe("The budget of each builder who has none of their own"),
  CURRENCY: text
    .toLowerCase()
    .refine(
      (code) => code === "usd" || Intl.supportedValuesOf("currency").includes(code.toUpperCase()),
      "must be a currency's code, such as eur",
    )
    .default("usd")
    .describe("The currency of every amount. It cannot change once the ledger holds anything"),
  DEFAULT_BILLING: z
    .enum(["invoice", "prepaid"])
    .default("invoice")
    .describe("How a builder pays unless you choose otherwise for them"),
  STRIPE_SECRET_KEY: text
    .regex(/^[sr]k_(test|live)_\w+$/, "must be a secret or restricted key, which starts with sk_ or rk_")
    .optional()
    .describe("A secret. With it, prepaid builders top up through Stripe Checkout"),
  STRIPE_WEBHOOK_SECRET: text.optional().describe("A secret that Stripe signs events with. `deploy` sets it"),
  STRIPE_API_URL: baseUrl.default("https://api.stripe.com").describe("For a proxy or a test server"),
  TELEGRAM_BOT_TOKEN: text.optional().describe("A secret: the token of the bot that notifies the operator"),
  TELEGRAM_CHAT_ID: text.optional().describe("The chat that the bot writes to"),
  TELEGRAM_API_URL: baseUrl.default("https://api.telegram.org").describe("For a proxy or a test server"),
  POSTMARK_SERVER_TOKEN: text.optional().describe("A secret: the token that email is sent with"),
  EMAIL_FROM: text.optional().describe("The sender, on a domain that Postmark has verified"),
  POSTMARK_API_URL: baseUrl.default("https://api.postmarkapp.com").describe("For a proxy or a test server"),
  KEY_DELIVERY: z
    .enum(["email", "link"])
    .default("email")
    .describe("`link` mails a one-time claim link instead of the key"),
  TALLY_SIGNING_SECRET: text
    .optional()
    .describe("A secret. When set, only access requests that Tally signed are accepted"),
  ACCESS_FORM_URL: webAddress.optional().describe("The Tally form that the landing page links to"),
  INSTALLER_PACKAGE: text.optional().describe("The package or tarball URL that `npx` runs for `setup`"),
  REQUEST_RETENTION_DAYS: retention.default(365).describe("Days to keep a closed access request, or `forever`"),
  SUBMISSION_RETENTION_DAYS: retention
    .default(365)
    .describe("Days to keep the id that stops a Tally submission's replay, or `forever`"),
  CLAIM_RETENTION_DAYS: retention
    .default(30)
    .describe("Days to keep the record of an expired claim link, or `forever`"),
  OUTBOX_RETENTION_DAYS: retention.default(90).describe("Days to list a sent or dropped message, or `forever`"),
  AUDIT_RETENTION_DAYS: retention.default("forever").describe("Days to keep an audit entry, or `forever`"),
  USAGE_RETENTION_DAYS: retention.default("forever").describe("Days to keep a day's usage, or `forever`"),
  OAUTH: flag.default(false).describe("Lets clients sign in with OAuth instead of sending a key"),
});
