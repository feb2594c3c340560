import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";

export function operationsFeature(_catalog: Catalog): Feature {
  return {};
}
