import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";
import { icon } from "./kit/logo.tsx";
import { staticRoutes } from "./kit/static-file.ts";
import { stylesheet } from "./styles/stylesheet.ts";

export function webFeatures(_catalog: Catalog): Feature[] {
  return [{ routes: staticRoutes(stylesheet, icon) }];
}
