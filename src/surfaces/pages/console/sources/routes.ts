// The pages are loaded on first use, with the code for sources behind them.
import { Hono } from "hono";
import type { AppEnv } from "../../../../platform/runtime.ts";
import type { Catalog } from "../../../../tools/catalog.ts";

const list = (): Promise<typeof import("./list.tsx")> => import("./list.tsx");
const source = (): Promise<typeof import("./source.tsx")> => import("./source.tsx");
const trial = (): Promise<typeof import("./try.tsx")> => import("./try.tsx");

/** `/:stage/:id` is `/live/<name>` or `/preview/<id>`. */
export function sourcePages(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .get("/", async (c) => (await list()).listPage(c))
    .post("/", async (c) => (await list()).beginPreview(c, catalog))
    .get("/:stage/:id", async (c) => (await source()).sourcePage(c))
    .post("/:stage/:id", async (c) => (await source()).saveChoices(c))
    .on(["GET", "POST"], "/:stage/:id/try/:tool", async (c) => (await trial()).tryPage(c))
    .post("/live/:id/refresh", async (c) => (await source()).refresh(c))
    .post("/live/:id/accept", async (c) => (await source()).accept(c))
    .post("/:stage/:id/remove", async (c) => (await source()).remove(c));
}
