/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Settings } from "../../../platform/settings.ts";
import { Card, Notice } from "../../../ui/kit/components.tsx";
import { Field } from "../../../ui/kit/forms.tsx";
import type { Html } from "../../../ui/kit/html.ts";

function RequestForm(): Html {
  return (
    <form class="stack" method="post" action="/admin/request">
      <div class="fields">
        <Field label="Name" name="name" autocomplete="name" maxlength={200} required />
        <Field label="Email" name="email" type="email" autocomplete="email" maxlength={254} required />
      </div>
      <Field
        label="What are you building?"
        name="building"
        rows={4}
        maxlength={10_000}
        hint="A sentence or two is enough."
      />
      <button type="submit" class="button primary">
        Request access
      </button>
    </form>
  );
}

/** With TALLY_SIGNING_SECRET set the gateway takes only signed requests, so its own form would be refused. */
export function AccessForm({ settings, received }: { settings: Settings; received: boolean }): Html {
  const { TALLY_SIGNING_SECRET, ACCESS_FORM_URL } = settings;
  if (received) {
    return (
      <Notice tone="success" title="Request received">
        Once it is approved, your key goes to the address that you gave.
      </Notice>
    );
  }
  if (!TALLY_SIGNING_SECRET) {
    return (
      <Card>
        <RequestForm />
      </Card>
    );
  }
  if (!ACCESS_FORM_URL)
    return <Notice title="By invitation">Ask the operator of this service for its request form.</Notice>;
  return (
    <Card>
      <p>{`The request form is at ${new URL(ACCESS_FORM_URL).host}.`}</p>
      <a class="button primary" href={ACCESS_FORM_URL}>
        Open the request form
      </a>
    </Card>
  );
}
