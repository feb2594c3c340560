import * as playgroundScript from "../../../dist/browser/playground.ts";
import { icon } from "../../ui/kit/logo.tsx";
import { baseScript, scriptRoute } from "../../ui/page-script.ts";
import { staticRoutes } from "../../ui/static-file.ts";
import { stylesheet } from "../../ui/styles/stylesheet.ts";

export const pageFileRoutes = staticRoutes(stylesheet, icon)
  .route("/", scriptRoute(baseScript))
  .route("/", scriptRoute(playgroundScript));
