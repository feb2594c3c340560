// Works out which store each binding stands for. wrangler forgets a KV namespace that it made for an upload which
// then failed, and refuses to make it again, so stores are looked up here and handed to it by id.
import * as z from "zod";
import { CommandError } from "../errors.ts";
import type { Cloudflare } from "./cloudflare.ts";
import type { Project } from "./project.ts";

export const liveBinding = z.object({
  type: z.string(),
  name: z.string(),
  text: z.string().optional(),
  namespace_id: z.string().optional(),
  bucket_name: z.string().optional(),
  database_id: z.string().optional(),
  /** The older name of `database_id`. */
  id: z.string().optional(),
});
export type LiveBinding = z.output<typeof liveBinding>;

export interface Store {
  kind: "KV namespace" | "D1 database" | "R2 bucket";
  binding: string;
  name: string;
  /** Undefined until the store exists. */
  id?: string;
}

const database = z.object({ uuid: z.string(), name: z.string() });

export function findDatabase(api: Cloudflare, idOrName: string): Promise<z.output<typeof database> | undefined> {
  return api.find(`/d1/database/${encodeURIComponent(idOrName)}`, database);
}

/** With no `api`, a store exists only if the configuration has its id. */
export async function findStores(project: Project, live: readonly LiveBinding[], api?: Cloudflare): Promise<Store[]> {
  // The names that plain `wrangler deploy` gives, so that either way of deploying finds the other's stores.
  const usualName = (binding: string): string => `${project.name}-${binding.toLowerCase().replaceAll("_", "-")}`;
  const bound = (type: string, name: string): LiveBinding | undefined =>
    live.find((binding) => binding.type === type && binding.name === name);
  const namespaces = await api?.list("/storage/kv/namespaces", z.object({ id: z.string(), title: z.string() }));

  const kv = project.kv_namespaces.map(({ binding, id: given }): Store => {
    const id =
      given ??
      bound("kv_namespace", binding)?.namespace_id ??
      namespaces?.find(({ title }) => title === usualName(binding))?.id;
    const name = namespaces?.find((namespace) => namespace.id === id)?.title ?? id ?? usualName(binding);
    return { kind: "KV namespace", binding, name, id };
  });

  const d1 = project.d1_databases.map(async ({ binding, database_id, database_name }): Promise<Store> => {
    const inUse = bound("d1", binding)?.database_id ?? bound("d1", binding)?.id;
    const name = database_name ?? usualName(binding);
    const found = api && (await findDatabase(api, database_id ?? database_name ?? inUse ?? name));
    if (api && database_id && !found) {
      throw new CommandError(
        `This account has no D1 database ${database_id}. Correct or remove ${binding}'s database_id.`,
      );
    }
    if (api && inUse && !database_id && found?.uuid !== inUse && (await findDatabase(api, inUse))) {
      throw new CommandError(
        `${project.name} keeps its data in the D1 database ${inUse}, which is not named ${name}. To stay or to move, give ${binding} a database_id in wrangler.toml.`,
      );
    }
    return { kind: "D1 database", binding, name: found?.name ?? name, id: found?.uuid ?? database_id };
  });

  const r2 = project.r2_buckets.map(async ({ binding, bucket_name, jurisdiction }): Promise<Store> => {
    const name = bucket_name ?? bound("r2_bucket", binding)?.bucket_name ?? usualName(binding);
    const headers = jurisdiction ? { "cf-r2-jurisdiction": jurisdiction } : undefined;
    const found = await api?.find(`/r2/buckets/${name}`, z.object({}), headers);
    return { kind: "R2 bucket", binding, name, id: found && name };
  });

  return Promise.all([...kv, ...d1, ...r2]);
}

/** The configuration's bindings, each tied to its store. wrangler creates a KV namespace or bucket that is missing. */
export function pinnedBindings(project: Project, stores: readonly Store[]): Partial<Project> {
  const storeOf = ({ binding }: { binding: string }): Store | undefined =>
    stores.find((store) => store.binding === binding);
  return {
    kv_namespaces: project.kv_namespaces.map((entry) => ({ ...entry, id: storeOf(entry)?.id })),
    d1_databases: project.d1_databases.map((entry) => ({ ...entry, database_id: storeOf(entry)?.id })),
    r2_buckets: project.r2_buckets.map((entry) => ({ ...entry, bucket_name: storeOf(entry)?.name })),
  };
}
