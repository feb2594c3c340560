import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { icon } from "../../ui/kit/logo.tsx";
import { baseScript, scriptRoute } from "../../ui/page-script.ts";
import { staticRoutes } from "../../ui/static-file.ts";
import { stylesheet } from "../../ui/styles/stylesheet.ts";
import { accountFeature } from "./account/feature.ts";
import { consoleRoutes } from "./console/routes.ts";
import { landingRoutes } from "./landing/routes.tsx";
import { playgroundFeature } from "./playground/feature.ts";

export function pageFeatures(catalog: Catalog): Feature[] {
  return [
    { routes: staticRoutes(stylesheet, icon) },
    { routes: scriptRoute(baseScript) },
    { routes: landingRoutes(catalog.packs) },
    { routes: consoleRoutes(catalog) },
    accountFeature(catalog),
    playgroundFeature,
  ];
}
