import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { scriptRoutes } from "../scripts.ts";

export function playgroundFeature(_catalog: Catalog): Feature {
  return { routes: scriptRoutes };
}
