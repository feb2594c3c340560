import type { Feature } from "../../platform/feature.ts";
import { pageRoutes } from "../kit/error-page.tsx";
import { widgetFrame } from "./frame.ts";
import { playgroundPage } from "./page.tsx";

export const playgroundFeature: Feature = {
  routes: pageRoutes()
    .get("/playground", playgroundPage)
    .get("/playground/frame", (c) => widgetFrame(c.req.raw)),
};
