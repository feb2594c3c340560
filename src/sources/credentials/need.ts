// Which credential a source takes, and finding it for a call.
import type { Runtime } from "../../platform/runtime.ts";
import type { Context, Credential } from "../../tools/context.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { ToolError } from "../../tools/errors.ts";
import { FAILED_DEPENDENCY, placeholdersIn } from "../outbound.ts";
import { OPERATOR, type Slot } from "./slot.ts";

interface Declared extends Pick<CredentialNeed, "url" | "service"> {
  headers?: Record<string, string>;
  oauth?: "shared" | "builder";
}

/** Undefined for a source that takes none. Throws an error whose message names the remedy. */
export function credentialNeed({ url, service, headers = {}, oauth }: Declared): CredentialNeed | undefined {
  const hasPlaceholder = Object.values(headers).flatMap(placeholdersIn).includes("credential");
  if (oauth && (hasPlaceholder || Object.keys(headers).some((name) => /^authorization$/i.test(name)))) {
    throw new Error("oauth supplies the Authorization header; remove that header and any {credential}");
  }
  if (!oauth && !hasPlaceholder) return undefined;
  const need: CredentialNeed = {
    kind: oauth ?? "value",
    url,
    service,
    async require(context, source) {
      const found = await callersCredential(context, source, need);
      if (found) return found;
      if (need.kind === "shared") {
        throw new ToolError(`The gateway is not signed in to ${source}. The operator must sign in.`, FAILED_DEPENDENCY);
      }
      const [what, how] = oauth ? ["your own sign-in", "connect"] : ["your own credential", "set it"];
      throw new ToolError(
        `${source} needs ${what}. Open ${context.publicUrl}/account to ${how}, then call again.`,
        403,
      );
    },
  };
  return need;
}

/** What the call function found. A tool that is run from inside another has none, and must not go out without it. */
export function credentialIn({ credential }: Context): Credential {
  if (credential) return credential;
  throw new Error("A tool that takes {credential} must be listed in a pack, not run by another tool.");
}

export function callersCredential(
  { runtime, builder, publicUrl }: Pick<Context, "runtime" | "builder" | "publicUrl">,
  source: string,
  need: CredentialNeed,
): Promise<Credential | undefined> {
  if (need.kind === "shared") return operatorsCredential(runtime, source, need);
  const remedy = `Open ${publicUrl}/account to ${need.kind === "value" ? "replace your credential" : "connect again"}`;
  return openCredential(runtime, { source, owner: builder.id }, need, remedy);
}

/** It lists a source's tools. It serves calls only where `oauth` is `shared`. */
export function operatorsCredential(
  runtime: Runtime,
  source: string,
  need: CredentialNeed,
): Promise<Credential | undefined> {
  return openCredential(runtime, { source, owner: OPERATOR }, need, operatorsRemedy(source, need));
}

export function operatorsRemedy(source: string, { kind }: CredentialNeed): string {
  return kind === "value"
    ? `The operator can give a credential to list its tools with: PUT /admin/api/credentials/${source}`
    : `The operator must sign in: POST /admin/api/credentials/${source}/sign-in`;
}

async function openCredential(
  runtime: Runtime,
  slot: Slot,
  need: CredentialNeed,
  remedy: string,
): Promise<Credential | undefined> {
  return (await import("./open.ts")).openCredential(runtime, slot, need, remedy);
}
