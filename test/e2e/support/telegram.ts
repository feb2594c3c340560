// Stands in for the Telegram Bot API, and refuses what Telegram documents that it refuses.
import { standIn } from "./stand-in.ts";

const TOKEN = "7000000001:stand-in-bot-token-0123456789abcdef";
const CHAT_ID = -4001;
const TAGS = new Set(["b", "i", "u", "s", "a", "code", "pre", "blockquote", "tg-spoiler"]);
const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"' };

const byteLength = (text: string) => new TextEncoder().encode(text).length;

class Refusal extends Error {
  status = 400;
  parameters?: object;
}

function refuse(description: string, fields = {}): never {
  throw Object.assign(new Refusal(description), fields);
}

/** The text as it would be shown, and the addresses of its links. */
function parseHtml(html: string) {
  const open: string[] = [];
  const links: string[] = [];
  const text = html.replace(/<(\/?)([\w-]+)(?: href="([^"<>]*)")?>|&\w+;|[<>&]/g, (token, closing, tag, href) => {
    if (!tag) return ENTITIES[token] ?? refuse(`Bad Request: can't parse entities: unexpected "${token}"`);
    if (!TAGS.has(tag)) refuse(`Bad Request: can't parse entities: Unsupported start tag "${tag}"`);
    if (!closing) open.push(tag);
    else if (open.pop() !== tag) refuse("Bad Request: can't parse entities: Unmatched end tag");
    if (href) links.push(href.replaceAll("&amp;", "&"));
    return "";
  });
  if (open.length > 0) refuse("Bad Request: can't parse entities: Can't find end tag");
  return { text, links };
}

function readContent({ text: raw = "", parse_mode, reply_markup, link_preview_options }) {
  if (!raw.isWellFormed()) refuse("Bad Request: text must be encoded in UTF-8");
  const { text, links } = parse_mode === "HTML" ? parseHtml(raw) : { text: raw, links: [] };
  if (text.trim() === "") refuse("Bad Request: message text is empty");
  if ([...text].length > 4096 || byteLength(raw) > 32_768) refuse("Bad Request: message is too long");
  const buttons = reply_markup?.inline_keyboard.flat() ?? [];
  for (const { url, callback_data = "" } of buttons) {
    if (url && !new URL(url).hostname.includes(".")) refuse("Bad Request: Wrong HTTP URL");
    if (!url && (callback_data === "" || byteLength(callback_data) > 64)) refuse("Bad Request: BUTTON_DATA_INVALID");
  }
  return { raw, text, links, buttons, previewed: !link_preview_options?.is_disabled };
}

export function telegramStandIn() {
  let chatId = CHAT_ID;
  let updates = 0;
  /** As they now read: an edit changes its message in place. */
  const messages = [];
  const answers = [];
  const webhook = { url: "", secret_token: "" };

  function assertChat(id) {
    if (String(id) === String(chatId)) return;
    if (String(id) !== String(CHAT_ID)) refuse("Bad Request: chat not found");
    refuse("Bad Request: group chat was upgraded to a supergroup chat", { parameters: { migrate_to_chat_id: chatId } });
  }

  const methods = {
    getMe: () => ({ id: 7000000001, is_bot: true, username: "stand_in_bot" }),
    getWebhookInfo: () => ({ pending_update_count: 0, ...webhook, secret_token: undefined }),
    getChat({ chat_id }) {
      assertChat(chat_id);
      return { id: chatId, type: "group" };
    },
    setWebhook({ url, secret_token, allowed_updates }) {
      const { protocol, port } = new URL(url);
      if (protocol !== "https:") refuse("Bad Request: bad webhook: An HTTPS URL must be provided for webhook");
      if (!["", "80", "88", "8443"].includes(port)) refuse("Bad Request: bad webhook: wrong port");
      if (!/^[\w-]{1,256}$/.test(secret_token)) refuse("Bad Request: secret token contains unallowed characters");
      Object.assign(webhook, { url, secret_token, allowed_updates });
      return true;
    },
    sendMessage(parameters) {
      assertChat(parameters.chat_id);
      const message = { message_id: messages.length + 1, chat: { id: chatId }, edits: 0, ...readContent(parameters) };
      messages.push(message);
      return message;
    },
    editMessageText(parameters) {
      assertChat(parameters.chat_id);
      const content = readContent(parameters);
      const message = messages[parameters.message_id - 1];
      if (!message || message.deleted) refuse("Bad Request: message to edit not found");
      if (message.raw === content.raw) refuse("Bad Request: message is not modified");
      return Object.assign(message, content, { edits: message.edits + 1 });
    },
    answerCallbackQuery({ callback_query_id, text = "", show_alert }) {
      if (text.length > 200) refuse("Bad Request: MESSAGE_TOO_LONG");
      answers.push({ id: callback_query_id, text, show_alert });
      return true;
    },
  };

  const service = standIn(async (request) => {
    const [, token, method] = /^\/bot([^/]+)\/(\w+)$/.exec(new URL(request.url).pathname) ?? [];
    try {
      if (token !== TOKEN) refuse("Unauthorized", { status: 401 });
      if (!Object.hasOwn(methods, method)) refuse("Not Found", { status: 404 });
      return Response.json({ ok: true, result: methods[method](await request.json()) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { status, message, parameters } = error;
      return Response.json({ ok: false, error_code: status, description: message, parameters }, { status });
    }
  });

  return {
    ...service,
    messages,
    answers,
    webhook,
    /** The gateway's settings, for a stand-in that is served at `url`. */
    settings: (url: string) => ({
      TELEGRAM_BOT_TOKEN: TOKEN,
      TELEGRAM_CHAT_ID: String(CHAT_ID),
      TELEGRAM_API_URL: url,
    }),
    /** Makes the group a supergroup, which has another id. */
    migrate() {
      chatId = -1_000_000_004_001;
    },
    /** The `RequestInit` with which Telegram would call the webhook when this button is pressed. */
    press({ message_id, chat, buttons }, label: string, changes = {}) {
      const data = buttons.find(({ text }) => text === label).callback_data;
      const query = { id: `press-${++updates}`, from: { id: 42 }, message: { message_id, chat }, data, ...changes };
      return {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-Telegram-Bot-Api-Secret-Token": webhook.secret_token },
        body: JSON.stringify({ update_id: updates, callback_query: query }),
      };
    },
  };
}

export function tooManyRequests(seconds: number) {
  const description = `Too Many Requests: retry after ${seconds}`;
  return { status: 429, body: { ok: false, error_code: 429, description, parameters: { retry_after: seconds } } };
}
