import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { pageRoutes } from "../kit/error-page.tsx";
import { scriptRoutes } from "../scripts.ts";
import { widgetFrame } from "./frame.ts";
import { playgroundPage } from "./page.tsx";

export function playgroundFeature(_catalog: Catalog): Feature {
  return {
    routes: pageRoutes()
      .get("/playground", playgroundPage)
      .get("/playground/frame", (c) => widgetFrame(c.req.raw))
      .route("/", scriptRoutes),
  };
}
