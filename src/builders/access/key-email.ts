import { composeEmail, type EmailBlock, type EmailContent } from "../../messaging/email-layout.tsx";
import type { Settings } from "../../platform/settings.ts";
import { isoTime } from "../../platform/time.ts";
import { CLIENT_SETUPS, connectionTo, installerCommand } from "../../ui/client-setups.ts";
import type { Claim } from "./claim.ts";

const IF_UNEXPECTED: EmailBlock = {
  smallPrint: "Someone asked for access with this address. If that was not you, delete this email.",
};

function greeting(name: string): EmailBlock {
  return { paragraph: name ? `Hello ${name},` : "Hello," };
}

export function keyEmail(settings: Settings, name: string, origin: string, key: string): EmailContent {
  const connection = connectionTo(settings.SERVICE_NAME, origin, key);
  const installer = installerCommand(settings.INSTALLER_PACKAGE, connection);
  const setups = CLIENT_SETUPS.map(({ label, file, text }) => ({
    label: file ? `${label}: add to ${file}` : `${label}: run in a terminal`,
    code: text(connection),
  }));
  return composeEmail(settings, `Your ${settings.SERVICE_NAME} API key`, [
    greeting(name),
    {
      paragraph: "Your request was approved. Keep this key as you would a password: calls made with it count as yours.",
    },
    { code: key },
    { heading: "Connect a client" },
    ...(installer ? [{ label: "Every client on your machine at once", code: installer }] : []),
    ...setups,
    { label: "Any other client, over Streamable HTTP", code: `${connection.url}\nAuthorization: Bearer ${key}` },
    { heading: "Your account" },
    { paragraph: "See your usage and charges, or replace this key." },
    { button: "Open your account", url: `${origin}/account` },
    IF_UNEXPECTED,
  ]);
}

export function claimEmail(settings: Settings, name: string, { link, expiresAtMs }: Claim): EmailContent {
  const deadline = isoTime(expiresAtMs).slice(0, 16).replace("T", " ");
  return composeEmail(settings, `Claim your ${settings.SERVICE_NAME} API key`, [
    greeting(name),
    { paragraph: "Your request was approved. The link shows your key, and how to connect each client with it." },
    { button: "Claim your key", url: link },
    {
      paragraph: `The key is shown only once, so open it where you can copy it. The link works until ${deadline} UTC.`,
    },
    IF_UNEXPECTED,
  ]);
}
