// A resolver that is asked for a name before its record exists remembers the miss, by default for half an hour. The
// zone's own name servers remember nothing, so they can be asked until it does.
import { Resolver } from "node:dns/promises";

const RESOLVER_OPTIONS = { timeout: 2000, tries: 2 };

export interface DnsOptions {
  /** By default, the system's. */
  resolvers?: string[];
  nameServerPort?: number;
}

/** Their addresses. None if they cannot be found. */
export async function nameServersOf(zone: string, { resolvers, nameServerPort = 53 }: DnsOptions): Promise<string[]> {
  const resolver = new Resolver(RESOLVER_OPTIONS);
  if (resolvers) resolver.setServers(resolvers);
  const names = await resolver.resolveNs(zone).catch(() => []);
  const addresses = await Promise.all(names.map((name) => resolver.resolve4(name).catch(() => [])));
  return addresses.flatMap(([address]) => (address ? `${address}:${nameServerPort}` : []));
}

/** False when none of them answers, as on a network that blocks DNS: then waiting would tell nothing. */
export async function isRecordMissing(hostname: string, nameServers: readonly string[]): Promise<boolean> {
  const denials = nameServers.map((server) => {
    const resolver = new Resolver(RESOLVER_OPTIONS);
    resolver.setServers([server]);
    return resolver.resolve4(hostname).then(
      () => false,
      ({ code }: NodeJS.ErrnoException) => code === "ENOTFOUND" || code === "ENODATA",
    );
  });
  return (await Promise.all(denials)).includes(true);
}
