import type { Env } from "../../platform/env.ts";
import type { Configurable } from "../../tools/tool.ts";
import type { Selection } from "../selection.ts";

export interface UpstreamOptions extends Selection {
  /** The pack's name, and the prefix: the tool `search` becomes `<name>__search`, and `a://b` becomes `<name>+a://b`. */
  name: string;
  /** A Streamable HTTP or HTTP+SSE endpoint. `{env.NAME}` stands for a setting or secret. */
  url: string;
  /** Sent with each request. Values can hold `{env.NAME}`, `{builder_id}`, `{builder_email}` and `{credential}`. */
  headers?: Record<string, string>;
  /** Signs in with OAuth: the operator once for all builders, or each builder at `/account`. */
  oauth?: "shared" | "builder";
  /** The name of a service binding to reach it through. */
  service?: string;
  description?: string;
  instructions?: Configurable<string>;
  /** `false` keeps names and URIs as they are. One upstream in a gateway can do that. */
  prefix?: boolean;
  /** Patterns for the tools and prompts that may ask the client. Each is called afresh after a round of answers. */
  mayAsk?: readonly string[];
  /** `original` lists schemas as the server wrote them. By default they take a form that every client accepts. */
  schemas?: "portable" | "original";
  /** How long a list is served before it is refreshed. 60 by default. */
  listSeconds?: number;
  /** How long connecting and listing may take. 10 seconds by default. */
  listTimeoutMs?: number;
  /** Its lists are read only while those of all upstreams have cost a request fewer subrequests than this. 40 by default. */
  listSubrequests?: number;
}

/** An upstream in code, or one that was added at run time. */
export interface Upstream extends UpstreamOptions {
  /** Where the secrets that its templates name are not among the Worker's own. */
  withSecrets?(env: Env): Env;
}
