import { HttpError } from "../../../../platform/errors.ts";
import { type Draft, type Operator, requireDraft } from "../../../../sources/stored/manage.ts";
import type { Source } from "../../../../sources/stored/source.ts";
import { requireSnapshot, requireSource, type Snapshot, type SourceRow } from "../../../../sources/stored/store.ts";
import type { PageContext } from "../../../../ui/kit/html.ts";
import { CONSOLE_ACTOR } from "../shell.tsx";

export const SOURCES = "/admin/sources";

/** The source that a page is about: one that is served, or a preview of one. */
export type Target = { path: string; source: Source; snapshot: Snapshot } & (
  | { live: SourceRow; preview?: undefined }
  | { live?: undefined; preview: Draft }
);

export const livePath = (name: string): string => `${SOURCES}/live/${name}`;
export const previewPath = (id: string): string => `${SOURCES}/preview/${id}`;

export function operatorOf(c: PageContext): Operator {
  return { runtime: c.env.runtime, actor: CONSOLE_ACTOR };
}

export async function targetOf(c: PageContext): Promise<Target> {
  const { db } = c.env.runtime;
  const { stage, id = "" } = c.req.param() as Record<string, string>;
  if (stage === "preview") {
    const preview = await requireDraft(db, id);
    return { path: previewPath(id), source: preview.draft, snapshot: preview, preview };
  }
  if (stage !== "live") throw new HttpError(404, "The console has no such page.");
  const live = await requireSource(db, id);
  return { path: livePath(id), source: live, snapshot: await requireSnapshot(db, live.snapshot_id), live };
}
