import type { Implementation, ServerCapabilities } from "@modelcontextprotocol/server";
import { version } from "../../../package.json";
import type { Settings } from "../../platform/settings.ts";
import type { Exchange } from "./exchange.ts";

export function serverInfo(settings: Settings): Implementation {
  return { name: settings.SERVICE_NAME, version };
}

export function capabilitiesOf({
  catalog,
  holdsSessions,
}: Pick<Exchange, "catalog" | "holdsSessions">): ServerCapabilities {
  // Changes to lists are never announced, and a client that expects them to be reconnects in a loop.
  const unchanging = { listChanged: false };
  const hasResources = catalog.mayOffer("resources") || catalog.mayOffer("resourceTemplates");
  const hasPrompts = catalog.mayOffer("prompts");
  return {
    tools: unchanging,
    logging: {},
    ...(hasResources && { resources: holdsSessions ? { ...unchanging, subscribe: true } : unchanging }),
    ...(hasPrompts && { prompts: unchanging }),
    ...((hasResources || hasPrompts) && { completions: {} }),
  };
}
