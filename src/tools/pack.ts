import type { Hono } from "hono";
import { TrieRouter } from "hono/router/trie-router";
import * as z from "zod";
import type { Finding } from "../platform/finding.ts";
import type { AppEnv, Runtime } from "../platform/runtime.ts";
import type { Context } from "./context.ts";
import { checkDeclaration, declaredScope, isFunction } from "./declaration.ts";
import type { Prompt } from "./prompt.ts";
import type { Resource, ResourceTemplate } from "./resource.ts";
import type { Configurable, Tool } from "./tool.ts";

export interface PackContents {
  tools?: readonly Tool[];
  resources?: readonly Resource[];
  resourceTemplates?: readonly ResourceTemplate[];
  prompts?: readonly Prompt[];
}

export interface PackMigration {
  /** Recorded once applied. Never change a migration that has been deployed; add another. */
  name: string;
  /** One SQL statement each, applied all or none. */
  statements: readonly string[];
}

export interface Pack extends PackContents {
  /** Names its endpoint, `/mcp/<name>`, and its scopes. */
  name: string;
  description?: string;
  /** Given to the model when it connects, if its key can use anything in the pack. */
  instructions?: Configurable<string>;
  /** Applied to `DB`, in order, before the pack is first used. */
  migrations?: readonly PackMigration[];
  /** Mounted under `/admin/api`, behind the admin secret. */
  admin?: Hono<AppEnv>;
  /** Mounted at `/packs/<name>`, open to anyone. They do their own authentication. */
  routes?: Hono<AppEnv>;
  /** False keeps the pack off the landing page, which anyone can read. */
  advertised?: boolean;
  /** Tells the landing page what the pack holds at the moment. */
  showcase?: Showcase;
  /** A tab of the operator's console. The routes are mounted at `/admin/packs/<name>`, behind its sign-in. */
  console?: { label: string; routes: Hono<AppEnv> };
  /** Runs with the gateway's cron. */
  scheduled?(runtime: Runtime): Promise<void>;
  /** Adds lines to the report of `edgewicket doctor`. It should only read. */
  doctor?(runtime: Runtime): Promise<Finding[]>;
  /** Contents that are known only at run time, such as another server's. */
  remote?: RemoteContents;
}

export interface Showcase {
  title: string;
  /** Anyone can read what this returns. An isolate keeps it for a minute, or until one of `tags` is invalidated. */
  load(runtime: Runtime): Promise<ShowcaseItem[]>;
  tags?: readonly string[];
}

export interface ShowcaseItem {
  name: string;
  /** As in "12 deals". */
  detail: string;
  /** Whether there is data to be had now. */
  live: boolean;
}

export interface RemoteContents {
  /** Each scope that its contents use. A key with none of them never causes a `load`. */
  scopes: readonly string[];
  /**
   * A call finds its pack by prefix: tool and prompt names start with `<pack>__`, and URIs with `<pack>+`. One pack
   * may go without, and is then asked for whatever no other claims.
   */
  unprefixed?: boolean;
  /** A list is better sent without contents that are known to be slow, while a use should wait for them. */
  load(context: Context, need: "list" | "use"): Promise<PackContents>;
  /** Asked before its lists, for what can be read but need not be listed: a link's target, or a widget at `ui://<pack>+…`. */
  findResource?(context: Context, uri: string): Promise<Resource | undefined>;
}

/** What can be known of a tool without its schemas. */
export interface ToolSummary {
  name: string;
  title?: string;
  description: string;
  readOnly: boolean;
  scope: string;
  /** 0 for a free tool. */
  priceCents: number;
}

const madeBy = (helper: string, method: string): z.ZodType =>
  z
    .array(z.custom((item) => typeof Reflect.get(Object(item), method) === "function", `make it with ${helper}`))
    .optional();

/** Routes are mounted when a request first needs them, so what would fail then is tried here. */
function isRouter(router: unknown): boolean {
  const routes: Hono["routes"] | undefined = Reflect.get(Object(router), "routes");
  if (!Array.isArray(routes)) return false;
  // Only a parameter's pattern can be malformed.
  for (const { method, path } of routes) if (path.includes("{")) new TrieRouter().add(method, path, null);
  return true;
}

const router = z.custom(isRouter, "give a Hono router");

const declaration = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z][a-z\d_-]{0,31}$/, "use up to 32 lower-case letters, digits, _ or -, starting with a letter"),
  description: z.string().optional(),
  instructions: z.union([z.string(), isFunction]).optional(),
  tools: madeBy("defineTool", "run"),
  resources: madeBy("defineResource", "read"),
  resourceTemplates: madeBy("defineResourceTemplate", "match"),
  prompts: madeBy("definePrompt", "get"),
  migrations: z
    .array(z.strictObject({ name: z.string().min(1), statements: z.array(z.string().min(1)).min(1) }))
    .refine(
      (migrations) => new Set(migrations.map(({ name }) => name)).size === migrations.length,
      "give each its own name",
    )
    .optional(),
  admin: z.custom((admin) => !admin || isRouter(admin), "give a Hono router").optional(),
  routes: router.optional(),
  advertised: z.boolean().optional(),
  showcase: z
    .strictObject({ title: z.string().min(1), load: isFunction, tags: z.array(z.string()).optional() })
    .optional(),
  console: z.strictObject({ label: z.string().min(1), routes: router }).optional(),
  scheduled: isFunction.optional(),
  doctor: isFunction.optional(),
  remote: z
    .strictObject({
      scopes: z.array(declaredScope).min(1),
      unprefixed: z.boolean().optional(),
      load: isFunction,
      findResource: isFunction.optional(),
    })
    .optional(),
});

export function definePack(pack: Pack): Pack {
  checkDeclaration(`Pack ${pack.name}`, declaration, pack);
  return pack;
}
