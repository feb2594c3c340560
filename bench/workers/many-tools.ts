import * as z from "zod";
import { createGateway, definePack, defineTool } from "../../src/library.ts";

export { Meter } from "../../src/library.ts";

const tools = Array.from({ length: 500 }, (_, index) =>
  defineTool({
    name: `report_${index}`,
    description: `Gives report number ${index} for one account between two dates, a page at a time.`,
    input: z.object({ account: z.string(), from: z.iso.date(), to: z.iso.date(), limit: z.int().default(20) }),
    handler: (args) => args,
  }),
);

export default createGateway({ packs: [definePack({ name: "reports", tools })] });
