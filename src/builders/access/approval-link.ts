import * as z from "zod";
import { HttpError } from "../../platform/errors.ts";
import type { Settings } from "../../platform/settings.ts";
import { issueToken, readToken } from "../../platform/signing.ts";

export const APPROVAL_PATH = "/admin/approve";

const PURPOSE = "approval";

export async function approvalLink(
  settings: Settings,
  origin: string,
  id: string,
  expiresAtMs: number,
): Promise<string> {
  return `${origin}${APPROVAL_PATH}?token=${await issueToken(settings, PURPOSE, id, expiresAtMs)}`;
}

/** The id of the one request that the token is good for. */
export async function readApprovalToken(settings: Settings, token: string): Promise<string> {
  const id = await readToken(settings, PURPOSE, token, z.string());
  if (!id) throw new HttpError(403, "This approval link is damaged or has expired. The console lists every request.");
  return id;
}
