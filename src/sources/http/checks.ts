import type { Env } from "../../platform/env.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Finding } from "../../platform/finding.ts";
import { isFromEnv, Outbound, placeholdersIn, splitAddress } from "../outbound.ts";
import type { HttpOptions } from "./options.ts";

/** The faults that every call would meet: a setting that is unset or is no URL, and a missing service binding. */
export function settingFaults(
  env: Env,
  url: string,
  options: HttpOptions,
  templates: readonly string[] = [],
): Finding[] {
  const { headers = {}, followRedirects = [], service } = options;
  const outbound = new Outbound(env, service);
  const { base, rest } = splitAddress(url);
  const secrets = [rest, ...Object.values(headers), ...templates].flatMap(placeholdersIn).filter(isFromEnv);
  const needs = [
    ...[base, ...followRedirects].map((address) => () => outbound.address(address)),
    ...secrets.map((secret) => () => outbound.secret(secret)),
    () => outbound.binding(),
  ];
  return needs.flatMap((need): Finding[] => {
    try {
      need();
      return [];
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      const [detail = "", remedy] = error.message.split(/(?<=\.) (?=[A-Z])/);
      return [{ status: "fault", detail, remedy }];
    }
  });
}
