// The stand-in account's network: runs what was uploaded under miniflare, on the stores that it was bound to.
import { convertV4MiniflareOptions, fetch, Miniflare, Response } from "miniflare";
import { unstable_splitSqlQuery as splitSql } from "wrangler";

const NOTHING_DEPLOYED = "export default { fetch: () => new Response('Nothing is here.', { status: 404 }) }";

const byName = (bindings, type, value) =>
  Object.fromEntries(bindings.filter((binding) => binding.type === type).map((b) => [b.name, value(b)]));

function loopbackOnly(request) {
  return new URL(request.url).hostname === "127.0.0.1"
    ? fetch(request)
    : new Response("Only loopback can be reached.", { status: 502 });
}

function workerOf({ id, metadata, bindings, modules }) {
  return {
    name: "deployed",
    modules,
    compatibilityDate: metadata.compatibility_date,
    compatibilityFlags: metadata.compatibility_flags,
    outboundService: loopbackOnly,
    bindings: {
      ...byName(bindings, "plain_text", (b) => b.text),
      ...byName(bindings, "secret_text", (b) => b.text),
      ...byName(bindings, "json", (b) => b.json),
      ...byName(bindings, "version_metadata", () => ({ id, tag: "", timestamp: new Date().toISOString() })),
    },
    kvNamespaces: byName(bindings, "kv_namespace", (b) => b.namespace_id),
    d1Databases: byName(bindings, "d1", (b) => b.id),
    r2Buckets: byName(bindings, "r2_bucket", (b) => b.bucket_name),
    durableObjects: byName(bindings, "durable_object_namespace", (b) => ({ className: b.class_name, useSQLite: true })),
    ratelimits: byName(bindings, "ratelimit", (b) => ({ namespace_id: b.namespace_id, simple: b.simple })),
  };
}

export async function startRuntime() {
  let databases: string[] = [];
  let version: Parameters<typeof workerOf>[0] | undefined;
  let port = 0;
  const options = () =>
    convertV4MiniflareOptions({
      host: "127.0.0.1",
      port,
      cf: false,
      workers: [
        ...(version ? [workerOf(version)] : []),
        {
          name: "account",
          modules: true,
          script: NOTHING_DEPLOYED,
          compatibilityDate: "2026-01-01",
          d1Databases: databases,
        },
      ],
    });
  const miniflare = new Miniflare(options());
  const url = await miniflare.ready;
  port = Number(url.port);

  return {
    url: url.origin,
    async addDatabase(id: string) {
      databases = [...databases, id];
      await miniflare.setOptions(options());
    },
    /** As D1 does, runs all of the statements or none. */
    async query(id: string, sql: string) {
      const db = await miniflare.getD1Database(id, "account");
      return db.batch(splitSql(sql).map((statement) => db.prepare(statement)));
    },
    async putKv(id: string, name: string, value: string) {
      const binding = version.bindings.find(({ namespace_id }) => namespace_id === id);
      await (await miniflare.getKVNamespace(binding.name, "deployed")).put(name, value);
    },
    async serve(next: typeof version) {
      version = next;
      await miniflare.setOptions(options());
    },
    stop: () => miniflare.dispose(),
  };
}
