/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import * as playgroundScript from "../../../../dist/browser/playground.ts";
import { KEY_PREFIX, LOCAL_KEY } from "../../../builders/keys/key-format.ts";
import { Card, Notice, PageHeading } from "../../../ui/kit/components.tsx";
import type { PageContext } from "../../../ui/kit/html.ts";
import { renderPage } from "../../../ui/kit/page.tsx";

/** browser/playground.ts does the rest, as a client of /mcp like any other. */
export function playgroundPage(c: PageContext): Promise<Response> {
  return renderPage(
    c,
    { title: "Playground", script: playgroundScript, frames: ["'self'"] },
    <>
      <PageHeading
        title="Playground"
        description="Try tools, resources and prompts as your agent will: over MCP, with your own key."
        actions={<div id="connection" class="row" />}
      />
      <noscript>
        <Notice tone="warning">The playground needs JavaScript.</Notice>
      </noscript>
      <div id="playground" class="stack">
        <div class="split">
          <Card title="Connect">
            <form class="stack">
              <div class="field">
                <label for="key">API key</label>
                {/* It has no name, so that no submission can carry it. */}
                <input
                  id="key"
                  type="password"
                  required
                  autocomplete="off"
                  placeholder={`${KEY_PREFIX}…`}
                  aria-describedby="key-hint"
                />
                <p id="key-hint" class="hint">
                  It stays in this tab's memory, and is gone when you reload or leave.
                </p>
              </div>
              <div id="key-problem" />
              <div class="row">
                <button id="connect" type="submit" class="button primary" disabled>
                  Connect
                </button>
                {c.env.runtime.settings.LOCAL_DEV && (
                  <button id="local-key" type="button" class="button" value={LOCAL_KEY}>
                    Use the local key
                  </button>
                )}
              </div>
            </form>
          </Card>
          <Card title="How it works">
            <ol class="stack tight muted">
              <li>Pick something that your key can use, and fill in its form.</li>
              <li>See the result, its timing and the same request in curl.</li>
              <li>Calls are real. You are asked before one that costs money or changes data.</li>
            </ol>
            <p class="muted small">
              No key yet? <a href="/">Request access</a>. Lost it? <a href="/account">Sign in by email</a>.
            </p>
          </Card>
        </div>
      </div>
    </>,
  );
}
