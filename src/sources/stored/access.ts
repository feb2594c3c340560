// A source's sealed values, in the form that sources in TypeScript use: templates that name `{env.NAME}`, and an
// environment that holds those names. So the same code sends them, and keeps them out of replies.

import type { Env } from "../../platform/env.ts";
import { UnavailableError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { seal, unseal } from "../../platform/signing.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { credentialNeed } from "../credentials/need.ts";
import { SOURCE_SEAL_PURPOSE } from "./seal-purpose.ts";
import type { Source, SourceSecrets, SourceSettings } from "./source.ts";

export const SUPPLIED = /(\{(?:credential|builder_id|builder_email)\})/;
/** Their values, such as `application/json` or a date, belong in replies and must not be blanked there. */
const PLAIN_HEADER = /^(accept(-\w+)?|content-type|user-agent|.*version)$/i;
/** Shorter parameters of a URL are taken to be options, as in `?transport=streamable`. */
const MIN_QUERY_SECRET_LENGTH = 16;

export interface Access {
  url: string;
  headers: Record<string, string>;
  /** The Worker's environment, with the secrets in it. */
  withSecrets(env: Env): Env;
}

export async function sealSecrets({ settings }: Runtime, secrets: SourceSecrets): Promise<string> {
  // With nothing to hide, a source outlasts a change of ADMIN_SECRET.
  if (Object.keys(secrets.headers).length === 0 && !secrets.query) return "";
  return seal(settings, SOURCE_SEAL_PURPOSE, JSON.stringify(secrets));
}

/** Undefined when another ADMIN_SECRET sealed them. */
export async function readSecrets({ settings }: Runtime, { sealed }: Source): Promise<SourceSecrets | undefined> {
  if (sealed === "") return { headers: {} };
  // What opens was written by `sealSecrets`, so it needs no other check.
  const text = await unseal(settings, SOURCE_SEAL_PURPOSE, sealed);
  return text === undefined ? undefined : JSON.parse(text);
}

export function unopenable({ name }: Source): UnavailableError {
  return new UnavailableError(
    `The headers of ${name} were sealed under another ADMIN_SECRET. The operator can set ADMIN_SECRET_PREVIOUS to it, or run: edgewicket sources set ${name} --header …`,
  );
}

/** Where the secrets cannot be opened, tools can still be listed, and `withSecrets` says why they cannot be called. */
export async function openAccess(runtime: Runtime, source: Source): Promise<Access> {
  const secrets = await readSecrets(runtime, source);
  if (secrets) return accessWith(source.settings, secrets);
  const blanks = Object.fromEntries(source.settings.header_names.map((name) => [name, "-"]));
  const withSecrets = (): never => {
    throw unopenable(source);
  };
  return { ...accessWith(source.settings, { headers: blanks }), withSecrets };
}

export function accessWith({ url }: Pick<SourceSettings, "url">, { headers, query }: SourceSecrets): Access {
  const values: Record<string, string> = {};
  const conceal = (value: string): string => {
    const name = `SOURCE_SECRET_${Object.keys(values).length}`;
    values[name] = value;
    return `{env.${name}}`;
  };
  // A service that echoes a token seldom echoes the scheme before it, or the whole of a cookie header.
  const template = (name: string, value: string): string => {
    if (PLAIN_HEADER.test(name) && !/[{}]/.test(value)) return value;
    const secretPart = /^cookie$/i.test(name)
      ? /(?<== *)[^;\s][^;]*/g
      : /(?<=^\s*|^[A-Za-z]{1,16} +)(?!(?<=^)[A-Za-z]{1,16} )\S(?:.*\S)?/;
    return value
      .split(SUPPLIED)
      .map((part) => (SUPPLIED.test(part) ? part : part.replace(secretPart, conceal)))
      .join("");
  };
  const parameters = [...new URLSearchParams(query)].map(
    ([name, value]) =>
      `${encodeURIComponent(name)}=${value.length < MIN_QUERY_SECRET_LENGTH ? encodeURIComponent(value) : conceal(value)}`,
  );
  let last: { env: Env; widened: Env } | undefined;
  return {
    url: parameters.length > 0 ? `${url}?${parameters.join("&")}` : url,
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, template(name, value)])),
    withSecrets(env) {
      if (last?.env !== env) last = { env, widened: { ...env, ...values } };
      return last.widened;
    },
  };
}

export function needOf({ url, takes_credential, oauth }: SourceSettings): CredentialNeed | undefined {
  return credentialNeed({ url, oauth, headers: takes_credential ? { "X-Credential": "{credential}" } : {} });
}
