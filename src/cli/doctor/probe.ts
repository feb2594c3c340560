import * as z from "zod";
import { type Finding, fault, ok } from "../../operations/doctor/check.ts";
import { parseJson } from "../../platform/json.ts";
import { isLoopback } from "../../platform/loopback.ts";
import { FIREWALL_REMEDY, readErrorPage } from "../cloudflare-errors.ts";
import { cannotReach } from "../errors.ts";

const TIMEOUT_MS = 15_000;

const refusal = z.object({ error: z.string() });

/** Whether a working gateway is what answers at this address. Sends no secret. */
export async function probe(url: URL): Promise<Finding> {
  let response: Response;
  try {
    // Only a gateway whose settings are in order refuses this in the way that is looked for below.
    response = await fetch(new URL("/admin/api/doctor", url), {
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
  } catch (error) {
    return unreachable(url, error as Error);
  }
  const body = await response.text().catch(() => "");
  const reason = refusal.safeParse(parseJson(body)).data?.error;
  if (response.headers.get("WWW-Authenticate")?.includes('realm="edgewicket"')) return ok(`${url.origin} answers.`);
  if (response.status === 503 && reason?.includes("misconfigured")) {
    return fault(reason, settingsRemedy(url, reason));
  }
  const page = readErrorPage(response.headers, body);
  if (page?.cloudflareCode) return fault(page.cause, page.remedy);
  if (response.headers.has("cf-mitigated") || response.status === 403) {
    return fault(
      `Something in front of ${url.origin} blocked the request.`,
      `Agents cannot pass a challenge. ${FIREWALL_REMEDY}`,
    );
  }
  const location = response.headers.get("Location");
  return location
    ? fault(
        `${url.origin} redirects to ${location.split("?")[0]}.`,
        "Use the final address: clients drop their key on a redirect.",
      )
    : fault(
        `${url.origin} answered ${response.status}, and not as a gateway does.`,
        "Check the address, and the Worker's log with `npx wrangler tail`.",
      );
}

function unreachable(url: URL, error: Error): Finding {
  const detail = cannotReach(url.origin, error);
  if (isLoopback(url)) return fault(detail, "Start the gateway with `npm start`, or give its address with --url.");
  return fault(
    detail,
    Reflect.get(Object(error.cause), "code") === "ENOTFOUND"
      ? "Check the address. If it was looked up before its DNS record existed, your resolver remembers the miss for up to 30 minutes (negative caching): wait, flush its cache or use another network."
      : "Check the address. A new domain can take some minutes to get its certificate.",
  );
}

function settingsRemedy(url: URL, reason: string): string {
  if (!reason.includes("ADMIN_SECRET:")) {
    return "Correct it in .dev.vars, or for a deployment in wrangler.toml or .prod.vars, and deploy.";
  }
  return isLoopback(url)
    ? "Run `npx edgewicket dev-vars`, and start the gateway again."
    : "Make one with `openssl rand -hex 32`, keep a copy, and give it to `npx wrangler secret put ADMIN_SECRET`.";
}

export function describeFault({ detail, remedy }: Finding): string {
  return `${detail} ${remedy}`;
}
