// A server that is called as each builder may list different things for each, and its resources are their own data.
import QuickLRU from "quick-lru";
import { isolateLocal } from "../../platform/runtime.ts";
import type { Context } from "../../tools/context.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { ToolError } from "../../tools/errors.ts";
import type { RemoteContents } from "../../tools/pack.ts";
import { callersCredential } from "../credentials/need.ts";
import { Endpoint } from "./endpoint.ts";
import { ListCache } from "./list-cache.ts";
import type { UpstreamOptions } from "./options.ts";

/** An isolate holds up to twice as many. The rest are read back from KV. */
const MAX_LISTS = 20;

/** `common` is what the gateway lists for itself. A builder with no credential yet sees it, without its resources. */
export function perBuilderContents(
  options: UpstreamOptions,
  need: CredentialNeed,
  common: ListCache,
): Pick<RemoteContents, "load" | "findResource"> {
  const { name } = options;
  const caches = isolateLocal(() => new QuickLRU<string, ListCache>({ maxSize: MAX_LISTS }));

  function listsOf({ runtime, builder, publicUrl }: Context, id: string): ListCache {
    const lists =
      caches(runtime).get(id) ??
      new ListCache(options, {
        id,
        async open(later) {
          const credential = await callersCredential({ runtime: later, builder, publicUrl }, name, need);
          if (credential?.id !== id) throw new ToolError(`Your credential for ${name} has just changed.`, 409);
          return new Endpoint(options, later, undefined, credential);
        },
      });
    caches(runtime).set(id, lists);
    return lists;
  }

  const forUse = async (context: Context): ReturnType<ListCache["forUse"]> =>
    listsOf(context, (await need.require(context, name)).id).forUse(context.runtime);

  return {
    async load(context, purpose) {
      if (purpose === "use") return (await forUse(context)).usable;
      const credential = await callersCredential(context, name, need);
      if (credential) return (await listsOf(context, credential.id).forList(context.runtime))?.contents ?? {};
      return { ...(await common.forList(context.runtime))?.contents, resources: [] };
    },
    findResource: async (context, uri) => (await forUse(context)).findResource(context, uri),
  };
}
