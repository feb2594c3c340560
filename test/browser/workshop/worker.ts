// A gateway with one of everything that the playground has to show. start.ts runs it.
import { z } from "zod";
import {
  content,
  createGateway,
  definePack,
  definePrompt,
  defineResourceTemplate,
  defineTool,
  widgetHtml,
} from "../../../src/library.ts";
import { marketplace } from "../../../src/marketplace/pack.ts";

export { Meter } from "../../../src/library.ts";

declare const MARKUP: string;
/** A widget's script that uses the official SDK. */
declare const OFFICIAL_APP: string;

const annotations = { readOnlyHint: true };
const DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

const counter = (name: string, html: string) =>
  defineTool({
    name,
    description: "Counts.",
    annotations,
    output: z.object({ count: z.int() }),
    widget: { html, examples: [{ title: MARKUP, result: { count: 1 } }] },
    handler: () => ({ count: 2 }),
  });

const workshop = definePack({
  name: "workshop",
  tools: [
    defineTool({
      name: "echo",
      title: `Echo ${MARKUP}`,
      description: `Returns its arguments. ${MARKUP}`,
      annotations,
      input: z.object({
        text: z.string().describe(MARKUP),
        count: z.int().max(10).optional(),
        loud: z.boolean().optional(),
        colour: z.enum(["red", MARKUP]).optional(),
        tags: z.array(z.string()).optional(),
        region: z.string().meta({ "x-mcp-header": "Region" }).optional(),
      }),
      handler: (args) => args,
    }),
    defineTool({ name: "stamp", description: "Costs money.", annotations, priceCents: 250, handler: () => "Stamped." }),
    defineTool({ name: "sweep", description: "Changes data.", handler: () => "Swept." }),
    defineTool({
      name: "dot",
      description: "A picture.",
      annotations,
      handler: () => content({ type: "image", mimeType: "image/png", data: DOT }),
    }),
    defineTool({
      name: "greet",
      description: "Asks first.",
      annotations,
      handler: async (_args, { ask }) => ({ answer: await ask(`Who? ${MARKUP}`, z.object({ who: z.string() })) }),
    }),
    counter(
      "small_counter",
      widgetHtml({
        title: "Counter",
        body: "<output></output>",
        script: `host.onResult(({ structuredContent }) => {
          document.querySelector("output").textContent = "Count " + structuredContent.count + "</script><!--";
        });`,
      }),
    ),
    counter(
      "official_counter",
      `<!doctype html><html lang="en"><title>Counter</title><output></output><button>Stamp</button><script type="module">${OFFICIAL_APP}</script>`,
    ),
  ],
  resourceTemplates: [
    defineResourceTemplate({
      uriTemplate: "notes://{topic}",
      name: "note",
      read: ({ topic }) => `A note on ${topic}`,
      complete: { topic: () => ["glue", "nails"] },
    }),
  ],
  prompts: [
    definePrompt({
      name: "plan",
      description: MARKUP,
      input: z.object({ job: z.string() }),
      handler: ({ job }) => `Plan this: ${job}`,
    }),
  ],
});

export default createGateway({ packs: [marketplace(), workshop] });
