import * as z from "zod";
import { type Finding, fault, ok } from "../../operations/doctor/check.ts";
import { isLoopback } from "../admin-client.ts";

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
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause.message : String(error);
    return fault(
      `Cannot reach ${url.origin} (${cause}).`,
      isLoopback(url)
        ? "Start the gateway with `npm start`, or give its address with --url."
        : "Check the address. A new domain can take some minutes to get its DNS record and certificate.",
    );
  }
  const reason = refusal.safeParse(await response.json().catch(() => undefined)).data?.error;
  if (response.headers.get("WWW-Authenticate")?.includes('realm="edgewicket"')) return ok(`${url.origin} answers.`);
  if (response.status === 503 && reason?.includes("misconfigured")) {
    return fault(reason, "Correct it in .dev.vars, or for a deployment in wrangler.toml or .prod.vars, and deploy.");
  }
  if (response.headers.has("cf-mitigated") || response.status === 403) {
    return fault(
      `Something in front of ${url.origin} blocked the request.`,
      "Agents cannot pass a challenge. Exempt this hostname from the zone's bot and firewall rules; see docs/guides/deploy.md.",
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

export function describeFault({ detail, remedy }: Finding): string {
  return `${detail} ${remedy}`;
}
