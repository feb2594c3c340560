import { assetsPack } from "../assets/pack.ts";
import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";
import { consoleRoutes } from "./console/routes.ts";
import { icon } from "./kit/logo.tsx";
import { staticRoutes } from "./kit/static-file.ts";
import { landingRoutes } from "./landing/routes.tsx";
import { stylesheet } from "./styles/stylesheet.ts";

export function webFeatures(catalog: Catalog): Feature[] {
  // Every gateway has the pack of files, whether or not it holds any.
  const chosenPacks = catalog.packs.filter((pack) => pack !== assetsPack);
  return [
    { routes: staticRoutes(stylesheet, icon) },
    { routes: landingRoutes(chosenPacks) },
    { routes: consoleRoutes(catalog) },
  ];
}
