/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import type { AppEnv } from "../../../platform/runtime.ts";
import type { Pack } from "../../../tools/pack.ts";
import { type UpstreamHealth, upstreamHealth } from "../../../tools/pack-health.ts";
import { Badge, Card, Empty, Facts, Notice, PageHeading } from "../../../ui/kit/components.tsx";
import { countOf, formatCount } from "../../../ui/kit/format.ts";
import type { Html } from "../../../ui/kit/html.ts";
import { consolePage } from "./shell.tsx";

function Upstream({ health }: { health: UpstreamHealth }): Html {
  const took = `${formatCount(health.duration_ms)} ms`;
  if (health.status === "down") {
    return (
      <Card title={health.name} description={`Failed after ${took}`} actions={<Badge tone="danger">Down</Badge>}>
        <Notice tone="danger">{health.error}</Notice>
      </Card>
    );
  }
  const { name, server, revision, tools, resources, prompts, skipped } = health;
  const offers = [countOf(tools, "tool"), countOf(resources, "resource"), countOf(prompts, "prompt")].join(", ");
  return (
    <Card title={name} description={`Answered in ${took}`} actions={<Badge tone="success">Up</Badge>}>
      <Facts facts={{ Server: server, Protocol: revision, Offers: offers }} />
      {skipped.length > 0 && (
        <details>
          <summary class="toned warning">{`${formatCount(skipped.length)} could not be offered`}</summary>
          <Facts facts={Object.fromEntries(skipped.map(({ name, reason }) => [name, reason]))} />
        </details>
      )}
    </Card>
  );
}

export function upstreamPages(packs: readonly Pack[]): Hono<AppEnv> {
  return new Hono<AppEnv>().get("/", async (c) => {
    const upstreams = await upstreamHealth(c.env.runtime, packs);
    const checkAgain = upstreams.length > 0 && (
      <a class="button" href={c.req.path}>
        Check again
      </a>
    );
    return consolePage(
      c,
      { title: "Upstreams" },
      <>
        <PageHeading
          title="Upstreams"
          description="The MCP servers behind this gateway. Each is checked when this page loads."
          actions={checkAgain}
        />
        {upstreams.length > 0 ? (
          <div class="split">
            {upstreams.map((health) => (
              <Upstream health={health} />
            ))}
          </div>
        ) : (
          <Card>
            <Empty title="No upstream servers">
              To offer another MCP server's tools under your keys and limits, add <code>upstreamMcp(…)</code> to the
              gateway's packs.
            </Empty>
          </Card>
        )}
      </>,
    );
  });
}
