// Which chat is the operator's. Telegram gives a group a new id when it becomes a supergroup.
import type { Runtime } from "../platform/runtime.ts";
import type { Settings } from "../platform/settings.ts";
import { type Sql, selectRow, sql } from "../platform/sql.ts";

/** SQL for the id that the operator's chat has now. */
export function currentChat({ TELEGRAM_CHAT_ID: configured }: Settings): Sql {
  return sql`coalesce((SELECT moved_to FROM telegram_chats WHERE configured_id = ${configured}), ${configured})`;
}

export async function readCurrentChat({ db, settings }: Runtime): Promise<string | undefined> {
  return (
    (await selectRow<{ chat: string | null }>(db, sql`SELECT ${currentChat(settings)} AS chat`))?.chat ?? undefined
  );
}

export function rememberChatStatement(settings: Settings, news: { movedTo?: string; quietUntil?: string }): Sql {
  return sql`INSERT INTO telegram_chats (configured_id, moved_to, quiet_until)
    VALUES (${settings.TELEGRAM_CHAT_ID}, ${news.movedTo}, ${news.quietUntil})
    ON CONFLICT (configured_id) DO UPDATE
    SET moved_to = coalesce(excluded.moved_to, moved_to), quiet_until = coalesce(excluded.quiet_until, quiet_until)`;
}
