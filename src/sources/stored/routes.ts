// The admin API's handlers. feature.ts has their routes.
import type { Context } from "hono";
import * as z from "zod";
import { readJson, readText, validated } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import { parseJson } from "../../platform/json.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { compiledApi } from "../openapi/record.ts";
import { changesBetween } from "./changes.ts";
import {
  acceptChange,
  addSource,
  assertCanAdd,
  type Operator,
  prepareSource,
  removeSource,
  setSource,
} from "./manage.ts";
import { MAX_GATEWAY_DOCUMENT_BYTES, newSource, newUpload, sourceChange } from "./protocol.ts";
import { factsOf } from "./read.ts";
import { checkSource, proposeSnapshot } from "./refresh.ts";
import { draftSource } from "./settings.ts";
import { addEntries, beginSnapshot, discardSnapshot, operationEntry, orDiscard } from "./snapshots.ts";
import { requireSnapshot, requireSource, type Snapshot } from "./store.ts";
import { listSources, showSource } from "./views.ts";

type RouteContext = Context<AppEnv, "/:name/:id">;

const admin = (runtime: Runtime): Operator => ({ runtime, actor: "admin" });

/** Schemas can be nested deeper than other bodies may be. */
async function readSchemas<T>(request: Request, schema: z.ZodType<T>, maxBytes?: number): Promise<T> {
  const body = parseJson(await readText(request, maxBytes));
  if (body === undefined) throw new HttpError(400, "The request body is not valid JSON.");
  return validated(body, schema);
}

async function requireUpload({ db }: Runtime, id: string): Promise<Snapshot> {
  const snapshot = await requireSnapshot(db, id);
  if (snapshot.expires_at === null || !snapshot.facts.api) throw new HttpError(409, "That upload is finished.");
  return snapshot;
}

export async function list(c: RouteContext): Promise<Response> {
  return c.json({ sources: await listSources(c.env.runtime.db) });
}

export async function add(c: RouteContext, catalog: Catalog): Promise<Response> {
  const { runtime } = c.env;
  const given = await readSchemas(c.req.raw, newSource, MAX_GATEWAY_DOCUMENT_BYTES);
  const draft = await prepareSource(runtime, catalog, given);
  const outcome = await orDiscard(runtime.db, draft, () => addSource(admin(runtime), draft, given.dry_run));
  if (given.dry_run) await discardSnapshot(runtime.db, draft.id);
  return c.json(outcome, given.dry_run ? 200 : 201);
}

export async function show(c: RouteContext): Promise<Response> {
  const { db } = c.env.runtime;
  return c.json(await showSource(db, await requireSource(db, c.req.param("name"))));
}

export async function set(c: RouteContext): Promise<Response> {
  const [{ runtime }, name] = [c.env, c.req.param("name")];
  await setSource(admin(runtime), name, await readJson(c.req.raw, sourceChange));
  return c.json(await showSource(runtime.db, await requireSource(runtime.db, name)));
}

export async function remove(c: RouteContext): Promise<Response> {
  await removeSource(admin(c.env.runtime), c.req.param("name"));
  return c.json({ name: c.req.param("name"), removed: true });
}

export async function refresh(c: RouteContext): Promise<Response> {
  const [{ runtime }, name] = [c.env, c.req.param("name")];
  await checkSource(runtime, await requireSource(runtime.db, name));
  const source = await requireSource(runtime.db, name);
  return c.json({
    name,
    change: source.pending_id,
    changes: await changesBetween(runtime.db, source, source.pending_id),
  });
}

export async function accept(c: RouteContext): Promise<Response> {
  const { change } = await readJson(c.req.raw, z.strictObject({ change: z.string().optional() }));
  return c.json(await acceptChange(admin(c.env.runtime), c.req.param("name"), change));
}

export async function beginUpload(c: RouteContext, catalog: Catalog): Promise<Response> {
  const { runtime } = c.env;
  const { add, refresh, api } = await readJson(c.req.raw, newUpload);
  const facts = factsOf(api);
  if (add) await assertCanAdd(runtime, catalog, add.name);
  else if ((await requireSource(runtime.db, String(refresh))).settings.kind !== "openapi") {
    throw new HttpError(409, `${refresh} is an MCP server, which has no document.`);
  }
  const draft = add && (await draftSource(runtime, add, facts.api));
  const source = add?.name ?? String(refresh);
  const { id } = await beginSnapshot(runtime.db, { source, facts, digest: api.digest, size: api.size, draft });
  return c.json({ id }, 201);
}

export async function receiveOperations(c: RouteContext): Promise<Response> {
  const { runtime } = c.env;
  const { operations } = await readSchemas(c.req.raw, compiledApi.pick({ operations: true }));
  const snapshot = await requireUpload(runtime, c.req.param("id"));
  const source = snapshot.draft ?? (await requireSource(runtime.db, snapshot.source));
  await addEntries(
    runtime,
    source,
    snapshot,
    operations.map((record) => operationEntry(source.name, record)),
  );
  return c.json({ received: operations.length });
}

export async function finishUpload(c: RouteContext): Promise<Response> {
  const { runtime } = c.env;
  const { dry_run } = await readJson(c.req.raw, z.strictObject({ dry_run: z.boolean().optional() }));
  const snapshot = await requireUpload(runtime, c.req.param("id"));
  const { draft } = snapshot;
  if (!draft && dry_run)
    throw new HttpError(400, "dry_run is for a new source. A refresh changes nothing that is served.");
  const outcome = await orDiscard<object>(runtime.db, snapshot, async () =>
    draft
      ? addSource(admin(runtime), { ...snapshot, draft }, dry_run)
      : proposeSnapshot(runtime, await requireSource(runtime.db, snapshot.source), snapshot),
  );
  if (dry_run) await discardSnapshot(runtime.db, snapshot.id);
  return c.json(outcome);
}

export async function cancelUpload(c: RouteContext): Promise<Response> {
  await discardSnapshot(c.env.runtime.db, c.req.param("id"));
  return c.json({ removed: true });
}
