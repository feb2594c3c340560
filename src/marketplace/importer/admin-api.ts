import type { z } from "zod";

/** What the importer needs of a client of the gateway's admin API. Paths are relative to `/admin/api/`. */
export interface AdminApi {
  json<T>(
    method: string,
    path: string,
    reply: z.ZodType<T>,
    options?: { body?: unknown; repeatable?: boolean },
  ): Promise<T>;
}
