import * as z from "zod";
import { toHttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { requireCredential } from "../../tools/credential.ts";
import { checkDeclaration } from "../../tools/declaration.ts";
import { definePack, type Pack, type RemoteContents } from "../../tools/pack.ts";
import { type UpstreamHealth, watchHealth } from "../../tools/pack-health.ts";
import { credentialNeed } from "../credentials/need.ts";
import { declaring, isCallerValue, refuseSharedCache } from "../declare.ts";
import { CREDENTIAL, checkHeaders, isFromEnv, Outbound, placeholdersIn, splitAddress } from "../outbound.ts";
import { checkOverrides, selectionRules } from "../selection.ts";
import { perBuilderContents } from "./builder-lists.ts";
import { ListCache } from "./list-cache.ts";
import type { UpstreamOptions } from "./options.ts";
import { RESERVED_SUBREQUESTS } from "./subrequests.ts";

const declaration = z.strictObject({
  name: z.string().refine((name) => !name.includes("_"), "use - in place of _, which a URI's scheme cannot hold"),
  url: z.string(),
  headers: z.record(z.string(), z.string()).optional(),
  oauth: z.enum(["shared", "builder"]).optional(),
  service: z.string().min(1).optional(),
  description: z.unknown().optional(),
  instructions: z.unknown().optional(),
  prefix: z.boolean().optional(),
  mayAsk: z.array(z.string().min(1)).optional(),
  schemas: z.enum(["portable", "original"]).optional(),
  listSeconds: z.number().min(0).optional(),
  // The catalog, and work after a response, are given little longer.
  listTimeoutMs: z.int().positive().max(20_000).optional(),
  listSubrequests: z.int().min(RESERVED_SUBREQUESTS).optional(),
  ...selectionRules,
});

/** A pack of another MCP server's tools, resources and prompts. */
export function upstreamMcp(options: UpstreamOptions): Pack {
  const { name, description, instructions, terms = {} } = options;
  const owner = `Upstream ${name}`;
  checkDeclaration(owner, declaration, options);
  declaring(owner, () => checkTemplates(options));
  checkOverrides(options);

  const credential = declaring(owner, () => credentialNeed(options));
  const lists = new ListCache(options);
  const scopes = [`${name}:read`, `${name}:write`, ...Object.values(terms).flatMap(({ scope }) => scope ?? [])];
  const remote: RemoteContents = {
    scopes: [...new Set(scopes)],
    unprefixed: options.prefix === false,
    async load({ runtime }, need) {
      return need === "use" ? (await lists.forUse(runtime)).usable : ((await lists.forList(runtime))?.contents ?? {});
    },
    findResource: async (context, uri) => (await lists.forUse(context.runtime)).findResource(context, uri),
    ...(credential && credential.kind !== "shared" && perBuilderContents(options, credential, lists)),
  };
  requireCredential(remote, credential);
  watchHealth(remote, (runtime) => healthOf(options, lists, runtime));
  return definePack({ name, description, instructions, remote });
}

function checkTemplates({ url, headers = {}, terms = {}, oauth }: UpstreamOptions): void {
  checkHeaders(headers);
  const inHeaders = Object.values(headers).flatMap(placeholdersIn);
  const isBuilders = (name: string): boolean => isCallerValue(name) || name === CREDENTIAL;
  const stray = [...placeholdersIn(splitAddress(url).rest), ...inHeaders.filter((name) => !isBuilders(name))].find(
    (name) => !isFromEnv(name),
  );
  if (stray) throw new Error(`nothing supplies {${stray}} there; write a setting or a secret as {env.NAME}`);
  if (oauth === "builder" || inHeaders.some(isBuilders)) Object.values(terms).forEach(refuseSharedCache);
}

/** All of them, where a call stops at the first. */
function unsetSettings({ url, headers = {}, service }: UpstreamOptions, { env }: Runtime): string[] {
  const outbound = new Outbound(env, service);
  const settings = new Set([url, ...Object.values(headers)].flatMap(placeholdersIn).filter(isFromEnv));
  return [...[...settings].map((name) => () => outbound.secret(name)), () => outbound.binding()].flatMap((need) => {
    try {
      need();
      return [];
    } catch (error) {
      return [toHttpError(error).message.replace(/\.?$/, ".")];
    }
  });
}

async function healthOf(options: UpstreamOptions, lists: ListCache, runtime: Runtime): Promise<UpstreamHealth> {
  const { name } = options;
  const unset = unsetSettings(options, runtime);
  if (unset.length > 0) return { name, status: "down", duration_ms: 0, error: unset.join(" ") };
  const startedAt = Date.now();
  const found = await lists.refresh(runtime);
  const duration_ms = Date.now() - startedAt;
  if (typeof found === "string") return { name, status: "down", duration_ms, error: found };
  const { contents, inventory, skipped } = found;
  const { revision, server } = inventory;
  return {
    ...{ name, status: "ok", duration_ms, revision, server, skipped },
    tools: contents.tools.length,
    resources: contents.resources.length + contents.resourceTemplates.length,
    prompts: contents.prompts.length,
  };
}
