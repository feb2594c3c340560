/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Hono } from "hono";
import { MemoryCache } from "../../../platform/cache/memory-cache.ts";
import { logFault } from "../../../platform/log.ts";
import type { AppEnv, Runtime } from "../../../platform/runtime.ts";
import type { Pack, ShowcaseItem } from "../../../tools/pack.ts";
import { ensureMigrated } from "../../../tools/pack-migrations.ts";
import { connectionTo } from "../../../ui/client-setups.ts";
import { Card } from "../../../ui/kit/components.tsx";
import { ClientSetups, CopyBlock } from "../../../ui/kit/copy-block.tsx";
import type { Html } from "../../../ui/kit/html.ts";
import { renderPage } from "../../../ui/kit/page.tsx";
import { pageRoutes } from "../../../ui/kit/page-routes.ts";
import { AccessForm } from "./access-form.tsx";
import { PackSection } from "./packs.tsx";

const SHOWCASE_SECONDS = 60;
const KEY_PLACEHOLDER = "YOUR_KEY";
const PITCH = "One MCP endpoint and one key, for Claude, Cursor, VS Code and any other client that speaks MCP.";

const showcases = new MemoryCache<ShowcaseItem[]>(200);

/** The page is still served when a pack's store is down. */
async function showcaseOf(runtime: Runtime, pack: Pack): Promise<ShowcaseItem[] | undefined> {
  const { name, showcase } = pack;
  if (!showcase) return [];
  try {
    return await showcases.getOrLoad(runtime, name, { seconds: SHOWCASE_SECONDS, tags: showcase.tags ?? [] }, () =>
      ensureMigrated(runtime, pack).then(() => showcase.load(runtime)),
    );
  } catch (error) {
    logFault("showcase_failed", error, { pack: name });
    return undefined;
  }
}

function Hero({ service, endpoint }: { service: string; endpoint: string }): Html {
  return (
    <section class="split hero">
      <div class="stack loose">
        <h1>
          Connect your AI agent to <span>{service}</span>
        </h1>
        <p class="lead">{PITCH}</p>
        <div class="row">
          <a class="button primary large" href="#access">
            Get a key
          </a>
          <a class="button large" href="/playground">
            Open the playground
          </a>
        </div>
      </div>
      <div class="hero-panel">
        <Card>
          <ol class="stack steps">
            <li>
              <strong>Request access</strong> Say who you are and what you are building.
            </li>
            <li>
              <strong>Receive your key</strong> It is sent to you once you are approved.
            </li>
            <li>
              <strong>Connect</strong> One command, or a few lines in your client's settings.
            </li>
          </ol>
          <CopyBlock label="MCP endpoint" text={endpoint} />
        </Card>
      </div>
    </section>
  );
}

function hasContents(pack: Pack): boolean {
  const lists = [pack.tools, pack.resources, pack.resourceTemplates, pack.prompts];
  return pack.advertised !== false && Boolean(pack.remote || pack.showcase || lists.some((list) => list?.length));
}

export function landingRoutes(packs: readonly Pack[]): Hono<AppEnv> {
  const offered = packs.filter(hasContents);
  return pageRoutes().get("/", async (c) => {
    const { runtime } = c.env;
    const { settings } = runtime;
    const connection = connectionTo(settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), KEY_PLACEHOLDER);
    const items = await Promise.all(offered.map((pack) => showcaseOf(runtime, pack)));
    return renderPage(
      c,
      { title: "Tools for AI agents", description: offered[0]?.description ?? PITCH },
      <div class="landing">
        <Hero service={settings.SERVICE_NAME} endpoint={connection.url} />
        {offered.map((pack, index) => (
          <PackSection pack={pack} settings={settings} items={items[index]} />
        ))}
        <section class="stack loose" id="connect">
          <div class="stack tight">
            <h2>Set up your client</h2>
            <p class="lead">
              Put your key in place of <code>{KEY_PLACEHOLDER}</code>.
            </p>
          </div>
          <ClientSetups connection={connection} installer={settings.INSTALLER_PACKAGE} />
        </section>
        <section class="split" id="access">
          <div class="stack tight">
            <h2>Request access</h2>
            <p class="lead">Each request is read before a key is issued.</p>
            <p class="muted">
              Had a key and lost it? <a href="/account">Sign in to your account</a>.
            </p>
          </div>
          <AccessForm settings={settings} received={c.req.query("requested") !== undefined} />
        </section>
      </div>,
    );
  });
}
