import type { Feature } from "../platform/feature.ts";
import type { Pack } from "../tools/pack.ts";

export const assetsFeature: Feature = {};
export const assetsPack: Pack = { name: "assets" };
