import * as playgroundScript from "../../../../dist/browser/playground.ts";
import type { Feature } from "../../../platform/feature.ts";
import { pageRoutes } from "../../../ui/kit/error-page.tsx";
import { scriptRoute } from "../../../ui/page-script.ts";
import { widgetFrame } from "./frame.ts";
import { playgroundPage } from "./page.tsx";

export const playgroundFeature: Feature = {
  routes: pageRoutes()
    .route("/", scriptRoute(playgroundScript))
    .get("/playground", playgroundPage)
    .get("/playground/frame", (c) => widgetFrame(c.req.raw)),
};
