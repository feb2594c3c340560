/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { KEY_PREFIX } from "../../builders/keys/key-format.ts";
import type { GrantRequest } from "../../builders/tokens/grants.ts";
import { destinationOf, isPrivateUse } from "../../builders/tokens/redirect-uri.ts";
import type { HttpError } from "../../platform/errors.ts";
import { formatCents } from "../../platform/money.ts";
import type { Settings } from "../../platform/settings.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { listedTool } from "../../tools/listing.ts";
import { PRICE_META_KEY } from "../../tools/widgets/protocol.ts";
import { Card, Facts, Notice, PageHeading } from "../../ui/kit/components.tsx";
import { Field } from "../../ui/kit/forms.tsx";
import type { Html, PageContext } from "../../ui/kit/html.ts";
import { renderPage } from "../../ui/kit/page.tsx";

export interface ConsentRequest extends GrantRequest {
  /** What the resource that it names has to offer. */
  offered: Catalog;
  /** Those of that resource's scopes that it asks for. */
  scopes: string[];
}

const MAX_TOOLS_NAMED = 6;

/** A form that was sent and refused. The key is never shown again. */
interface Attempt {
  refusal: HttpError;
  ticked: readonly string[];
}

export function consentPage(c: PageContext, asked: ConsentRequest, attempt?: Attempt): Promise<Response> {
  const { settings } = c.env.runtime;
  const { client, offered, scopes } = asked;
  const isLocal = client.redirectIsLoopback || isPrivateUse(client.redirectUri);
  return renderPage(
    c,
    {
      title: `Connect ${client.clientName}`,
      width: "narrow",
      status: attempt?.refusal.status,
      // Browsers hold every redirect after the post to form-action, and a client's callback may redirect anywhere.
      formTargets: [...new Set(["https:", "http:", new URL(client.redirectUri).protocol])],
    },
    <Card>
      <PageHeading title={`Connect an app to ${settings.SERVICE_NAME}`} />
      <Facts
        facts={{
          App: <strong class="user-text">{client.clientName}</strong>,
          "Published by": client.clientDomain ?? "Unknown: the app chose its own name",
          "Access goes to": <strong class="user-text">{destinationOf(client.redirectUri)}</strong>,
        }}
      />
      <Notice tone={isLocal || !client.clientDomain ? "warning" : "info"}>
        {isLocal
          ? "That address is a program on your own computer, and any program there could use this name."
          : "Whoever runs that address will act as you."}{" "}
        Continue only if you have just started connecting from this app.
      </Notice>
      <form method="post" class="stack">
        {attempt && <Notice tone="danger">{attempt.refusal.message}</Notice>}
        <fieldset class="stack tight">
          <legend>Let it use, where your key allows</legend>
          {scopes.map((scope) => (
            <ScopeChoice
              scope={scope}
              ticked={attempt?.ticked.includes(scope) ?? true}
              uses={describeUses(offered, scope, settings)}
            />
          ))}
        </fieldset>
        <Field
          label="Your key"
          name="key"
          type="password"
          required
          autocomplete="off"
          placeholder={`${KEY_PREFIX}…`}
          hint="The app never sees your key. Its calls count towards the key's limits and your budget."
        />
        <div class="row">
          <button type="submit" name="decision" value="allow" class="button primary">
            Allow
          </button>
          <button type="submit" name="decision" value="deny" class="button" formnovalidate>
            Cancel
          </button>
        </div>
      </form>
      <p class="muted small">
        You can end the connection at any time in <a href="/account">your account</a>.
      </p>
    </Card>,
  );
}

function ScopeChoice({ scope, ticked, uses }: { scope: string; ticked: boolean; uses: string }): Html {
  return (
    <label class="check">
      <input type="checkbox" name={scope} checked={ticked} />
      <span>
        <code>{scope}</code>
        <br />
        <span class="muted small">{uses}</span>
      </span>
    </label>
  );
}

/** A scope's tools with their prices, dearest first so that a cut list hides no cost. Failing that, its pack's purpose. */
function describeUses(catalog: Catalog, scope: string, settings: Settings): string {
  const tools = catalog
    .declared("tools")
    .filter((offer) => offer.scope === scope)
    .map(({ item }) => listedTool(item, settings))
    .map(({ name, title, _meta }) => ({ label: title ?? name, cents: Number(_meta?.[PRICE_META_KEY] ?? 0) }))
    .sort((left, right) => right.cents - left.cents)
    .map(({ label, cents }) => (cents > 0 ? `${label} at ${formatCents(cents, settings.CURRENCY)}` : label));
  const others = tools.length > MAX_TOOLS_NAMED ? ` and ${tools.length - MAX_TOOLS_NAMED} more` : "";
  const pack = catalog.packs.find(({ name }) => catalog.only(name).scopes.includes(scope));
  return tools.slice(0, MAX_TOOLS_NAMED).join(", ") + others || (pack?.description ?? "");
}
