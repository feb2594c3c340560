import * as z from "zod";
import { CommandError } from "../errors.ts";
import type { Account, Cloudflare } from "./cloudflare.ts";
import { customDomainOf, type Project, type Route } from "./project.ts";
import { subdomainRemedy } from "./remedies.ts";

const WORKERS_DEV = "workers.dev";

export interface Addressing {
  /** With the custom domains. */
  routes: Route[];
  domains: string[];
  workersDev: boolean;
  /** Where builders reach the gateway. Unknown only with no login, or when it is served by zone routes alone. */
  origin?: string;
}

interface Known {
  domain?: string;
  /** The PUBLIC_URL that the operator has set. */
  publicUrl?: string;
  /** The one that the last deploy set. */
  lastUrl?: string;
}

export async function planAddressing(project: Project, known: Known, account?: Account): Promise<Addressing> {
  const subdomain = account && (await requireSubdomain(account));
  const records = account && (await domainsOf(account.api, project.name));
  // wrangler would detach a domain that it is not given, and the builders who use it would be cut off.
  const attached = records?.map(({ hostname }) => hostname) ?? [];
  const configured = project.routes.flatMap((route) => customDomainOf(route) ?? []);
  const last = [...configured, ...attached].find((hostname) => `https://${hostname}` === known.lastUrl);
  const domains = [...new Set([known.domain ?? [], last ?? [], configured, attached].flat())];
  const added = domains.filter((domain) => !configured.includes(domain));
  const routes = [...project.routes, ...added.map((pattern) => ({ pattern, custom_domain: true }))];
  const workersDev = project.workers_dev ?? routes.length === 0;
  const host = domains[0] ?? (workersDev && subdomain ? `${project.name}.${subdomain}.${WORKERS_DEV}` : undefined);
  return { routes, domains, workersDev, origin: known.publicUrl ?? (host && `https://${host}`) };
}

/** Without one, Cloudflare refuses the upload or the cron even if workers.dev is off, and by then the stores exist. */
async function requireSubdomain({ id, api }: Account): Promise<string> {
  const registered = await api.find("/workers/subdomain", z.object({ subdomain: z.string().nullish() }).nullish());
  if (registered?.subdomain) return registered.subdomain;
  throw new CommandError(`This account has no workers.dev subdomain, so nothing was changed. ${subdomainRemedy(id)}`);
}

const domainRecord = z.object({ hostname: z.string(), zone_name: z.string().optional() });

function domainsOf(api: Cloudflare, worker: string): Promise<z.output<typeof domainRecord>[]> {
  return api.list("/workers/domains/records", domainRecord, { service: worker, environment: "production" });
}

/** The DNS zone in which Cloudflare makes the record for this name, if it makes one. */
export async function zoneOf(api: Cloudflare, worker: string, hostname: string): Promise<string | undefined> {
  if (hostname.endsWith(`.${WORKERS_DEV}`)) return WORKERS_DEV;
  return (await domainsOf(api, worker)).find((record) => record.hostname === hostname)?.zone_name || undefined;
}

const change = z.object({ id: z.string().optional(), hostname: z.string(), modified: z.boolean().optional() });
const changeset = z.object({ updated: z.array(change), conflicting: z.array(change) });

/** Away from a terminal, wrangler takes a name over from a DNS record or another Worker without asking. */
export async function assertDomainsFree(api: Cloudflare, worker: string, domains: readonly string[]): Promise<void> {
  if (domains.length === 0) return;
  const { updated, conflicting } = await api.ask(
    `/workers/scripts/${worker}/domains/changeset?replace_state=true`,
    changeset,
    { body: domains.map((hostname) => ({ hostname })) },
  );
  const clashes = conflicting.map(({ hostname }) => `${hostname} already has a DNS record.`);
  for (const { id, hostname } of updated.filter(({ modified }) => modified)) {
    const { service } = await api.ask(`/workers/domains/records/${id}`, z.object({ service: z.string() }));
    if (service !== worker) clashes.push(`${hostname} belongs to the Worker ${service}.`);
  }
  if (clashes.length > 0) throw new CommandError(`${clashes.join(" ")} Choose another name, or add --take-domain.`);
}
