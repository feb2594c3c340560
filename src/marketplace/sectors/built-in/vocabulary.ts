import { FIRST_SECTORS } from "./first-sectors.ts";
import { HEALTH } from "./health.ts";
import { LEISURE_AND_LEARNING } from "./leisure.ts";
import { PERSONAL_SERVICES } from "./personal.ts";
import { PROFESSIONAL_SERVICES } from "./professional.ts";
import type { BuiltInSectors } from "./shared.ts";
import { SHOPS } from "./shops.ts";
import { VEHICLE_TRADES } from "./vehicles.ts";

export const BUILT_IN_VOCABULARY: BuiltInSectors = {
  ...FIRST_SECTORS,
  ...HEALTH,
  ...VEHICLE_TRADES,
  ...PERSONAL_SERVICES,
  ...PROFESSIONAL_SERVICES,
  ...SHOPS,
  ...LEISURE_AND_LEARNING,
};
