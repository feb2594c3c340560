// The Workers part of the stand-in: uploads, versions, domains and triggers.
import { randomUUID } from "node:crypto";

const MODULE_TYPES = { "application/javascript+module": "ESModule", "text/plain": "Text" };

export class Refusal extends Error {
  status: number;
  code: number;

  constructor(status: number, code: number, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function workerRoutes(account, runtime) {
  function existing(name) {
    const worker = account.workers.get(name);
    if (!worker) throw new Refusal(404, 10007, "This Worker does not exist on your account.");
    return worker;
  }

  /** Checks an upload, and fills in the bindings that it inherits or keeps. */
  async function readVersion(request, worker) {
    if (!account.subdomain) throw new Refusal(403, 10063, "You need a workers.dev subdomain in order to proceed.");
    const form = await request.formData();
    const metadata = JSON.parse(form.get("metadata"));
    const earlier = worker?.version.bindings ?? [];
    const given = metadata.bindings.map((binding) => {
      // wrangler sends a database's id under one name, and reads it back under another.
      if (binding.type === "d1") return { id: binding.database_id, ...binding };
      if (binding.type !== "inherit") return binding;
      const inherited = earlier.find(({ name }) => name === binding.name);
      if (!inherited) throw new Refusal(400, 10057, `inherit binding '${binding.name}' is invalid`);
      return inherited;
    });
    const kept = earlier.filter(
      ({ type, name }) => metadata.keep_bindings?.includes(type) && given.every((binding) => binding.name !== name),
    );
    const classes = [
      ...(worker?.version.classes ?? []),
      ...(metadata.migrations?.steps ?? []).flatMap((step) => step.new_sqlite_classes ?? []),
    ];
    if (metadata.migrations && metadata.migrations.old_tag !== worker?.migration_tag) {
      throw new Refusal(412, 10079, "Actor migration tag precondition failed");
    }
    const exists = {
      kv_namespace: (b) => account.namespaces.some(({ id }) => id === b.namespace_id),
      d1: (b) => account.databases.some(({ uuid }) => uuid === b.id),
      r2_bucket: (b) => account.buckets.includes(b.bucket_name),
      durable_object_namespace: (b) => classes.includes(b.class_name),
    };
    const dangling = given.find((binding) => exists[binding.type]?.(binding) === false);
    if (dangling) throw new Refusal(400, 10021, `binding ${dangling.name} refers to something that does not exist`);
    const modules = await Promise.all(
      [...form]
        .filter(([, part]) => part.type in MODULE_TYPES)
        .sort(([a], [b]) => Number(b === metadata.main_module) - Number(a === metadata.main_module))
        .map(async ([path, part]) => ({ type: MODULE_TYPES[part.type], path, contents: await part.text() })),
    );
    if (modules[0]?.path !== metadata.main_module) throw new Refusal(400, 10021, "No such module as main_module");
    const sourceMaps = await Promise.all(
      [...form.values()]
        .filter(({ type }) => type === "application/source-map")
        .map(async (map) => JSON.parse(await map.text())),
    );
    return { id: randomUUID(), metadata, bindings: [...given, ...kept], classes, modules, sourceMaps };
  }

  async function release(name, version) {
    const worker = { subdomain: { enabled: false }, crons: [], ...account.workers.get(name), version };
    worker.migration_tag = version.metadata.migrations?.new_tag ?? worker.migration_tag;
    account.workers.set(name, worker);
    account.events.push(`release ${name}`);
    // The version before goes on answering until a deploy has spread.
    account.spread = () => runtime.serve(version);
    if (!account.spreadsSlowly) await account.spread();
  }

  function changeset(name, origins) {
    existing(name);
    const wanted = origins.map(({ hostname }) => hostname);
    const outside = wanted.find((hostname) => !`.${hostname}`.endsWith(`.${account.zone}`));
    if (outside) throw new Refusal(400, 10082, `Can't infer zone from route ${outside}`);
    const known = account.domains.filter(({ hostname }) => wanted.includes(hostname));
    return {
      added: origins.filter((origin) => known.every(({ hostname }) => hostname !== origin.hostname)),
      removed: account.domains.filter(({ service, hostname }) => service === name && !wanted.includes(hostname)),
      updated: known.map((domain) => ({ ...domain, modified: domain.service !== name })),
      conflicting: origins.filter(({ hostname }) => account.dnsRecords.includes(hostname)),
    };
  }

  const uploaded = new Map();
  return {
    "GET /workers/subdomain": () => {
      if (!account.subdomain) throw new Refusal(404, 10007, "This account has no workers.dev subdomain.");
      return { subdomain: account.subdomain };
    },
    "GET /workers/workers/:name": ({ name }) => ({ subdomain: existing(name).subdomain }),
    "GET /workers/services/:name": ({ name }) => ({
      default_environment: {
        environment: "production",
        script: { tag: name, last_deployed_from: "wrangler", migration_tag: existing(name).migration_tag },
      },
    }),
    "GET /workers/scripts/:name/settings": ({ name }) => ({
      bindings: existing(name).version.bindings.map((b) => (b.type === "secret_text" ? { ...b, text: undefined } : b)),
    }),
    "GET /workers/scripts/:name/secrets": ({ name }) =>
      existing(name).version.bindings.flatMap(({ type, name }) => (type === "secret_text" ? { type, name } : [])),
    "GET /workers/scripts/:name/deployments": ({ name }) => ({
      deployments: [{ id: name, versions: [{ version_id: existing(name).version.id, percentage: 100 }] }],
    }),
    "PUT /workers/scripts/:name": async ({ name }, request) => {
      const version = await readVersion(request, account.workers.get(name));
      await release(name, version);
      return { id: name, tag: name, deployment_id: version.id };
    },
    "POST /workers/scripts/:name/versions": async ({ name }, request) => {
      const version = await readVersion(request, existing(name));
      if (version.metadata.migrations) throw new Refusal(400, 10211, "A version upload cannot hold migrations");
      uploaded.set(version.id, version);
      return { id: version.id, resources: { script: { etag: version.id } } };
    },
    "POST /workers/scripts/:name/deployments": async ({ name }, request) => {
      await release(name, uploaded.get((await request.json()).versions[0].version_id));
      return { id: randomUUID() };
    },
    "PATCH /workers/scripts/:name/script-settings": ({ name }) => existing(name) && {},
    "POST /workers/scripts/:name/subdomain": async ({ name }, request) => {
      existing(name).subdomain = { previews_enabled: false, ...(await request.json()) };
      return existing(name).subdomain;
    },
    "GET /workers/scripts/:name/schedules": ({ name }) => ({ schedules: existing(name).crons }),
    "PUT /workers/scripts/:name/schedules": async ({ name }, request) => {
      existing(name).crons = await request.json();
      return { schedules: existing(name).crons };
    },
    "GET /workers/domains/records": (_, request) =>
      account.domains.filter(({ service }) => service === new URL(request.url).searchParams.get("service")),
    "GET /workers/domains/records/:id": ({ id }) => account.domains.find((domain) => domain.id === id),
    "POST /workers/scripts/:name/domains/changeset": async ({ name }, request) => changeset(name, await request.json()),
    "PUT /workers/scripts/:name/domains/records": async ({ name }, request) => {
      const { origins, override_existing_origin, override_existing_dns_record } = await request.json();
      const { conflicting, updated } = changeset(name, origins);
      if (
        (conflicting.length > 0 && !override_existing_dns_record) ||
        (updated.some(({ modified }) => modified) && !override_existing_origin)
      ) {
        throw new Refusal(409, 100117, "Hostname already in use");
      }
      const wanted = origins.map(({ hostname }) => hostname);
      account.dnsRecords = account.dnsRecords.filter((hostname) => !wanted.includes(hostname));
      account.domains = [
        ...account.domains.filter(({ service, hostname }) => service !== name && !wanted.includes(hostname)),
        ...wanted.map((hostname) => ({ id: randomUUID(), hostname, zone_name: account.zone, service: name })),
      ];
      return [];
    },
  };
}
