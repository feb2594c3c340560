/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { connectionTo, installerCommand } from "../../ui/client-setups.ts";
import { Card, Notice, PageHeading } from "../../ui/kit/components.tsx";
import { ClientSetups, CopyBlock } from "../../ui/kit/copy-block.tsx";
import { PostButton } from "../../ui/kit/forms.tsx";
import { readForm } from "../../ui/kit/guards.ts";
import { renderPage } from "../../ui/kit/page.tsx";
import { pageRoutes } from "../../ui/kit/page-routes.ts";
import { CLAIM_PATH, claimKey, waitingKey } from "./claim.ts";

// Mail scanners open every link, so only the button's POST spends it.
export const claimRoutes = pageRoutes({ label: "Ask for access", href: "/#access" })
  .get(CLAIM_PATH, async (c) => {
    const token = c.req.query("token") ?? "";
    await waitingKey(c.env.runtime, token);
    const title = "Claim your API key";
    return renderPage(
      c,
      { title, width: "narrow" },
      <Card>
        <PageHeading title={title} description="It is shown only once, so go on only where you can copy it." />
        <PostButton action={CLAIM_PATH} fields={{ token }} class="primary large wide">
          Show my key
        </PostButton>
      </Card>,
    );
  })
  .post(CLAIM_PATH, async (c) => {
    const { runtime } = c.env;
    const { token = c.req.query("token") ?? "" } = await readForm(c.req.raw);
    const key = await claimKey(runtime, token);
    const connection = connectionTo(runtime.settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), key);
    const installer = installerCommand(runtime.settings.INSTALLER_PACKAGE, connection);
    const title = "Your API key";
    return renderPage(
      c,
      { title, width: "medium" },
      <>
        <Card>
          <PageHeading title={title} />
          <Notice tone="warning">Copy it now. It cannot be shown again.</Notice>
          <CopyBlock label="Key" text={key} />
        </Card>
        <Card title="Connect a client">
          {installer && <CopyBlock label="Every client on your machine at once" text={installer} />}
          <ClientSetups connection={connection} />
        </Card>
      </>,
    );
  });
