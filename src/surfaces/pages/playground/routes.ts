import { pageRoutes } from "../../../ui/kit/page-routes.ts";
import { widgetFrame } from "./frame.ts";
import { playgroundPage } from "./page.tsx";

export const playgroundRoutes = pageRoutes()
  .get("/playground", playgroundPage)
  .get("/playground/frame", (c) => widgetFrame(c.req.raw));
