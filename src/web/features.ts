import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";

export function webFeatures(_catalog: Catalog): Feature[] {
  return [];
}
