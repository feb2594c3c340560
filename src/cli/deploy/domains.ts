import * as z from "zod";
import { CommandError } from "../errors.ts";
import type { Cloudflare } from "./cloudflare.ts";
import { customDomainOf, type Project, type Route } from "./project.ts";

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

export async function planAddressing(project: Project, known: Known, api?: Cloudflare): Promise<Addressing> {
  const records = await api?.list("/workers/domains/records", z.object({ hostname: z.string() }), {
    service: project.name,
    environment: "production",
  });
  // wrangler would detach a domain that it is not given, and the builders who use it would be cut off.
  const attached = records?.map(({ hostname }) => hostname) ?? [];
  const configured = project.routes.flatMap((route) => customDomainOf(route) ?? []);
  const last = [...configured, ...attached].find((hostname) => `https://${hostname}` === known.lastUrl);
  const domains = [...new Set([known.domain ?? [], last ?? [], configured, attached].flat())];
  const added = domains.filter((domain) => !configured.includes(domain));
  const routes = [...project.routes, ...added.map((pattern) => ({ pattern, custom_domain: true }))];
  const workersDev = project.workers_dev ?? routes.length === 0;
  const host = domains[0] ?? (workersDev && api ? await workersDevHost(project, api) : undefined);
  return { routes, domains, workersDev, origin: known.publicUrl ?? (host && `https://${host}`) };
}

async function workersDevHost({ name }: Project, api: Cloudflare): Promise<string> {
  const registered = await api.find("/workers/subdomain", z.object({ subdomain: z.string() }));
  if (registered) return `${name}.${registered.subdomain}.workers.dev`;
  throw new CommandError("This account has no workers.dev subdomain. Give --domain, or register one in the dashboard.");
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
