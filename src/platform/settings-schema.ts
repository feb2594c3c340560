// Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";

// wrangler.toml can give a variable as a number or a boolean, while secrets and .dev.vars give only text.
const text = z.coerce.string().trim();
const wholeNumber = text.regex(/^\d{1,15}$/, "must be a whole number").transform(Number);
const flag = text.pipe(z.stringbool("must be true or false"));
const webAddress = z.url({ protocol: /^https?$/, error: "must start with https:// or http://" });
const baseUrl = webAddress.transform((address) => address.replace(/\/+$/, ""));
const origin = webAddress.transform((address) => new URL(address).origin);

const ADMIN_SECRET_RULE = "must be set, to 32 characters or more";

export const settingsSchema = z.object({
  ADMIN_SECRET: z.string(ADMIN_SECRET_RULE).min(32, ADMIN_SECRET_RULE),
  SERVICE_NAME: text.max(100).default("Edgewicket"),
  PUBLIC_URL: origin.optional(),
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
    .default([]),
  /** Set by `npm start`. It permits what only a developer's machine may do, such as printing a key. */
  LOCAL_DEV: flag.default(false),
  SESSION_TTL_SECONDS: wholeNumber.pipe(z.number().min(1)).default(3600),
  SESSION_RESUME: flag.default(true),
  LEAD_FEE_CENTS: wholeNumber.default(10_000),
  MONTHLY_BUDGET_CENTS: wholeNumber.default(100_000),
  TELEGRAM_BOT_TOKEN: text.optional(),
  TELEGRAM_CHAT_ID: text.optional(),
  TELEGRAM_API_URL: baseUrl.default("https://api.telegram.org"),
  POSTMARK_SERVER_TOKEN: text.optional(),
  EMAIL_FROM: text.optional(),
  POSTMARK_API_URL: baseUrl.default("https://api.postmarkapp.com"),
  KEY_DELIVERY: z.enum(["email", "link"]).default("email"),
  TALLY_SIGNING_SECRET: text.optional(),
  ACCESS_FORM_URL: webAddress.optional(),
  INSTALLER_PACKAGE: text.optional(),
  OAUTH: flag.default(false),
});
