import { createGateway } from "./library.ts";
import { marketplace } from "./marketplace/pack.ts";

export { Meter } from "./library.ts";

export default createGateway({ packs: [marketplace()] });
