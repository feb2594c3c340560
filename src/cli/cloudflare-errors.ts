// Cloudflare answers in the Worker's place when it stops the Worker or never runs it, so the gateway's log shows nothing.
import * as z from "zod";
import { parseJson } from "../platform/json.ts";

/** The Worker ran out of CPU time or memory. A smaller request may pass. */
export const RESOURCE_LIMIT_CODE = 1102;

export interface ErrorPage {
  cloudflareCode?: number;
  quota?: string;
  cause: string;
  remedy: string;
  /** The cause and the remedy together. */
  message: string;
}

interface Explanation {
  codes: readonly number[];
  cause: string;
  remedy: string;
  quota?: string;
}

export const FIREWALL_REMEDY =
  "Exempt this hostname from the zone's bot and firewall rules; see docs/guides/deploy.md.";

const EXPLANATIONS: readonly Explanation[] = [
  {
    codes: [RESOURCE_LIMIT_CODE],
    cause: "Cloudflare stopped the Worker for using too much CPU time or memory",
    remedy: "The free plan allows 10 ms of CPU time a request, and the Workers Paid plan 30 s.",
  },
  {
    codes: [1027],
    cause: "The Cloudflare account has used up the free plan's daily quota of Worker requests",
    remedy: "It resets at 00:00 UTC, or you can lift it by moving to the Workers Paid plan.",
    quota: "Worker requests",
  },
  { codes: [1101], cause: "The Worker threw an exception", remedy: "`npx wrangler tail` shows it." },
  {
    codes: [1015],
    cause: "A rate limit at Cloudflare refused the request",
    remedy: "Wait a minute, and check the zone's rate limiting rules.",
  },
  {
    codes: [1005, 1006, 1007, 1008, 1009, 1010, 1012, 1020, 1106],
    cause: "The zone's firewall blocked the request",
    remedy: FIREWALL_REMEDY,
  },
  {
    codes: [1000, 1001, 1014, 1016, 1033, 1042, 521, 522, 523, 525, 526, 530],
    cause: "Cloudflare found no Worker to serve this address",
    remedy: "Check the address, and that the Worker's Domains & Routes lists it. A new one can take a minute.",
  },
];

const UNEXPLAINED: Omit<Explanation, "codes"> = {
  cause: "Cloudflare answered in the gateway's place",
  remedy: "Try again, and see `npx wrangler tail` and cloudflarestatus.com.",
};

const problemDetails = z.object({ cloudflare_error: z.literal(true), error_code: z.coerce.number().int() });

/** Which form a page takes depends on the client's Accept and User-Agent headers: text, Markdown or one of two HTML designs. */
const CODE_PATTERNS = [
  /^\s*error code: (\d{3,4})\s*$/,
  /^---\r?\n(?:.+\r?\n)*?error_code: (\d{3,4})\b/,
  /class="cf-error-code"[^>]*>\s*(\d{3,4})\s*</,
  /data-translate="error"[^>]*>Error<\/span>\s*<span[^>]*>\s*(\d{3,4})\s*</,
  /class="code-label"[^>]*>\s*Error code (\d{3,4})\s*</,
];

function codeIn(body: string): number | undefined {
  const code =
    problemDetails.safeParse(parseJson(body)).data?.error_code ??
    CODE_PATTERNS.map((pattern) => pattern.exec(body)?.[1]).find(Boolean);
  if (code !== undefined) return Number(code);
  return /<title>Worker exceeded resource limits/.test(body) ? RESOURCE_LIMIT_CODE : undefined;
}

/** Undefined for a reply that is not one of Cloudflare's error pages or challenges. */
export function readErrorPage(headers: Headers, body: string): ErrorPage | undefined {
  const cloudflareCode = codeIn(body);
  if (cloudflareCode === undefined) {
    const blocked = headers.has("cf-mitigated") || /<title>Attention Required! \| Cloudflare/.test(body);
    return blocked ? page("The zone's firewall blocked the request.", FIREWALL_REMEDY) : undefined;
  }
  const { cause, remedy, quota } = EXPLANATIONS.find(({ codes }) => codes.includes(cloudflareCode)) ?? UNEXPLAINED;
  return { ...page(`${cause} (error ${cloudflareCode}).`, remedy), cloudflareCode, quota };
}

function page(cause: string, remedy: string): ErrorPage {
  return { cause, remedy, message: `${cause} ${remedy}` };
}
