import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";
import { consoleRoutes } from "./console/routes.ts";
import { icon } from "./kit/logo.tsx";
import { staticRoutes } from "./kit/static-file.ts";
import { landingRoutes } from "./landing/routes.tsx";
import { stylesheet } from "./styles/stylesheet.ts";

export function webFeatures(catalog: Catalog): Feature[] {
  return [
    { routes: staticRoutes(stylesheet, icon) },
    { routes: landingRoutes(catalog.packs) },
    { routes: consoleRoutes(catalog) },
  ];
}
