/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child } from "hono/jsx";
import { CLIENT_SETUPS, type Connection, installerCommand } from "../client-setups.ts";
import type { Html } from "./html.ts";

/** The button stays hidden unless the page's script runs. */
export function CopyBlock({ label, text }: { label: Child; text: string }): Html {
  return (
    <div class="copy-block">
      <div>
        <span>{label}</span>
        <button type="button" class="button small" data-copy aria-live="polite" hidden>
          Copy
        </button>
      </div>
      <pre>
        <code>{text}</code>
      </pre>
    </div>
  );
}

/** At most one to a page. `installer` is the INSTALLER_PACKAGE setting. */
export function ClientSetups({ connection, installer }: { connection: Connection; installer?: string }): Html {
  const command = installerCommand(installer, connection);
  const setups = command
    ? [{ id: "installer", label: "All your clients", file: undefined, text: () => command }, ...CLIENT_SETUPS]
    : CLIENT_SETUPS;
  return (
    <fieldset class="switcher">
      <legend class="visually-hidden">Client</legend>
      {setups.map(({ id, label, file, text }, index) => (
        <>
          <input type="radio" name="client" id={`client-${id}`} checked={index === 0} />
          <label for={`client-${id}`}>{label}</label>
          <div>
            <CopyBlock label={file ? `Add to ${file}` : "Run in a terminal"} text={text(connection)} />
          </div>
        </>
      ))}
    </fieldset>
  );
}
