import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function playgroundFeature(_catalog: Catalog): Feature {
  return {};
}
