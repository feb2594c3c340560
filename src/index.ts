import { createGateway } from "./library.ts";
import { marketplace } from "./marketplace/pack.ts";

export default createGateway({ packs: [marketplace()] });
