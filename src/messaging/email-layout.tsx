/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// One look for every email. Mail clients load no stylesheet, and Outlook lays out only tables.
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Settings } from "../platform/settings.ts";
import { FONTS, LIGHT } from "../ui/styles/theme.ts";
import { oneLine } from "./text.ts";

/** Every value is plain text. */
export type EmailBlock =
  | { heading: string }
  | { paragraph: string }
  | { smallPrint: string }
  | { code: string; label?: string }
  | { button: string; url: string };

export interface EmailContent {
  subject: string;
  html: string;
  text: string;
}

const TEXT = `font-family:${FONTS.text};color:${LIGHT.text};font-size:16px;line-height:1.5;overflow-wrap:anywhere`;
const SMALL = `font-size:14px;color:${LIGHT.muted}`;
const BOX = `border:1px solid ${LIGHT.border};border-radius:10px`;
const STYLES = {
  body: `margin:0;padding:0;background:${LIGHT.page}`,
  column: `max-width:600px;table-layout:fixed`,
  brand: `${TEXT};padding:8px 4px 16px;font-size:18px;font-weight:700;color:${LIGHT.accent}`,
  card: `${TEXT};${BOX};padding:24px 20px 8px;background:${LIGHT.surface}`,
  title: "margin:0 0 16px;font-size:22px;line-height:1.25",
  heading: "margin:28px 0 12px;font-size:17px",
  paragraph: "margin:0 0 16px",
  smallPrint: `margin:0 0 16px;${SMALL}`,
  label: `margin:0 0 4px;${SMALL}`,
  code: `${BOX};margin:0 0 16px;padding:12px;background:${LIGHT.sunken};font-family:${FONTS.code};font-size:13px;white-space:pre-wrap;word-wrap:break-word`,
  button: `display:inline-block;padding:12px 22px;border-radius:8px;background:${LIGHT.accent};color:${LIGHT.onAccent};font-weight:600;text-decoration:none`,
};

/** The same blocks as HTML and as plain text. The subject is also the title. */
export function composeEmail(
  { SERVICE_NAME }: Pick<Settings, "SERVICE_NAME">,
  subject: string,
  blocks: readonly EmailBlock[],
): EmailContent {
  const page = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{subject}</title>
      </head>
      <body style={STYLES.body}>
        <table role="presentation" width="100%" cellpadding={12} cellspacing={0}>
          <tr>
            <td align="center">
              <table role="presentation" width="100%" cellpadding={0} cellspacing={0} style={STYLES.column}>
                <tr>
                  <td style={STYLES.brand}>{SERVICE_NAME}</td>
                </tr>
                <tr>
                  <td style={STYLES.card}>
                    <h1 style={STYLES.title}>{subject}</h1>
                    {blocks.map(asHtml)}
                  </td>
                </tr>
              </table>
            </td>
          </tr>
        </table>
      </body>
    </html>
  );
  return { subject: oneLine(subject), html: `<!doctype html>${page}`, text: `${blocks.map(asText).join("\n\n")}\n` };
}

function asHtml(block: EmailBlock): JSX.Element {
  if ("heading" in block) return <h2 style={STYLES.heading}>{block.heading}</h2>;
  if ("paragraph" in block) return <p style={STYLES.paragraph}>{block.paragraph}</p>;
  if ("smallPrint" in block) return <p style={STYLES.smallPrint}>{block.smallPrint}</p>;
  if ("code" in block) {
    return (
      <>
        {block.label && <p style={STYLES.label}>{block.label}</p>}
        <pre style={STYLES.code}>{block.code}</pre>
      </>
    );
  }
  return (
    <p style={STYLES.paragraph}>
      <a href={block.url} style={STYLES.button}>
        {block.button}
      </a>
    </p>
  );
}

function asText(block: EmailBlock): string {
  if ("heading" in block) return block.heading.toUpperCase();
  if ("paragraph" in block) return block.paragraph;
  if ("smallPrint" in block) return block.smallPrint;
  if ("code" in block) return block.label ? `${block.label}:\n\n${block.code}` : block.code;
  return `${block.button}:\n\n${block.url}`;
}
