// What people say, and what APIs call it. Only words that are common to many APIs belong here.
import { termsOf } from "./words.ts";

/** Each word before the colon also finds each word after it. With no colon, all the words find each other. */
const LINES = [
  "open new make start file submit post write raise register publish leave setup generate insert add: create",
  "create give grant attach assign put invite insert register: add",
  "store save: create update upload",
  "attach: upload",
  "show see view read fetch look display check retrieve inspect describe detail download: get list",
  "get all every browse enumerate find: list",
  "find look lookup query locate discover: search",
  "edit change modify rename alter adjust amend fix correct close reopen configure set mark move: update set",
  "delete remove erase destroy drop discard clear purge wipe rid kick revoke take: delete remove",
  "cancel stop abort halt kill terminate",
  "run start trigger launch execute kick: run dispatch start",
  "retry restart redo repeat: rerun run",
  "activate: enable",
  "deactivate off: disable",
  "send post: send create",
  "ask: request",
  "approve: review accept",
  "reject refuse: decline dismiss",
  "compare diff difference",
  "copy duplicate clone fork",
  "subscribe watch: subscription",
  "buy purchase shop order",
  "bug ticket: issue",
  "person people someone somebody account profile bio: user",
  "people teammate: member collaborator",
  "folder directory",
  "file: content",
  "doc document documentation",
  "hook webhook",
  "ci pipeline build: workflow job",
  "configuration setting preference",
  "mail email",
  "reply remark note: comment",
  "react emoji: reaction",
  "tag label",
  "photo picture image",
  "video clip movie film",
  "song music",
  "price cost fee",
  "invoice bill",
  "customer client",
  "meeting appointment: event calendar",
  "task todo",
  "statistics metrics analytics",
  "newest last recent: latest",
  "quota: limit",
  "access right role: permission",
  "vulnerability leak: alert advisory scan",
  // From the particular to the subject that a description is likely to name.
  "rain snow temperature sunny wind storm humidity forecast: weather",
  "flight hotel vacation holiday itinerary destination tourist sightseeing visit trip travel: travel trip",
  "accommodation lodging resort: hotel",
  "stock share invest dividend portfolio earnings equity trading: finance stock",
  "bitcoin ethereum blockchain coin: crypto",
  "dollar euro yen: currency",
  "career hire employment vacancy salary recruit position: job",
  "cv resume",
  "apartment home property rent mortgage: house estate",
  "cook meal dish ingredient dinner lunch breakfast: recipe food",
  "dine cuisine eat: restaurant food",
  "calorie nutrition diet",
  "exercise workout gym fitness",
  "headline happening: news",
  "paper study academic scholarly journal scientific: research",
  "learn lesson class tutorial: course",
  "novel author: book",
  "album artist playlist: music",
  "football soccer basketball baseball hockey tennis league: sport",
  "car vehicle automobile",
  "legal law legislation regulation lawyer",
  "coupon discount voucher promo deal",
  "buy purchase: product",
  "graph chart diagram plot",
  "route direction: map",
  "site website webpage url link",
  "summary summarize summarise",
  "math arithmetic equation: calculate",
  "spanish french german chinese japanese: translate language",
];

const SYNONYMS = new Map<string, Set<string>>();
for (const line of LINES) {
  const [said = "", meant = said] = line.split(":");
  const others = termsOf(meant);
  for (const term of termsOf(said))
    SYNONYMS.set(term, new Set([...(SYNONYMS.get(term) ?? []), ...others.filter((other) => other !== term)]));
}

export function synonymsOf(term: string): Iterable<string> {
  return SYNONYMS.get(term) ?? [];
}

/** What a query's grammar says, which is lost with its stop words. */
const IMPLIED: [RegExp, string][] = [
  // APIs speak of the caller in the third person.
  [/\b(my|mine|am i|i have|have i|do i)\b/i, "authenticated"],
  [/^\s*who\b/i, "user member"],
  [/^\s*(who|what|which|when|where|how many|how much|is|are|has|did|does)\b/i, "get list"],
];

export function impliedBy(query: string): string[][] {
  return IMPLIED.filter(([pattern]) => pattern.test(query)).map(([, words]) => termsOf(words));
}

/** Rare enough in descriptions to seem telling, but said in requests on any subject. */
const VAGUE = new Set(
  termsOf(`able assist available base best better certain come could currently day different easy give go good great
  idea important include information interest kind look lot make many new now one option particular popular possible
  recommend regarding related relevant right suggest sure take thing think time today top try type up use way well work`),
);

export function isVague(term: string): boolean {
  return VAGUE.has(term);
}
