import { usableContact } from "../../contacts.ts";

const DIRECTORY_HOST = new RegExp(
  "^(?:maps?|karte|carte)\\.|^(?:search\\.|business\\.)?google\\.|^(?:goo\\.gl|g\\.page|g\\.co|osm\\.org|bbb\\.org|here\\.com)$|" +
    "(?:^|\\.)(?:openstreetmap|mapquest|waze|yelp|tripadvisor|foursquare|yellowpages|pagesjaunes|paginasamarillas|" +
    "paginegialle|gelbeseiten|yell|2gis|zomato|restaurantguru|justdial|manta|wikidata|wikipedia)\\.[a-z.]{2,6}$",
);
/** A business's page on one of these is its own, but some exports keep only the host. */
const PLATFORM = /^(?:m\.)?(?:facebook|instagram|linkedin|twitter|x|doctolib|booking|linktr)\.[a-z.]{2,6}$/;
const DIRECTORY_PATH = /^\/(?:maps\/|(?:biz|place|listing)\/.)/;

function parse(link: string): URL | undefined {
  const absolute = /^https?:\/\//i.test(link) ? link : `http://${link}`;
  return URL.canParse(absolute) ? new URL(absolute) : undefined;
}

export const hostOf = (link: string): string | undefined => parse(link)?.hostname.replace(/^www\./, "");

export const isLink = (text: string): boolean => !/\s/.test(text) && usableContact("website", text) !== undefined;

/** The link, unless it is a page about the business on a map or in a directory. */
export function ownSite(text: string): string | undefined {
  // A link copied from Google's results goes through its redirector.
  const target = /^(?:https?:\/\/(?:www\.)?google\.[a-z.]+)?\/url\?/.test(text) ? text.split("?")[1] : undefined;
  const link = usableContact("website", target ? (new URLSearchParams(target).get("q") ?? undefined) : text);
  if (!link) return undefined;
  const [host = "", path = ""] = [hostOf(link), parse(link)?.pathname];
  const isOwn = !DIRECTORY_HOST.test(host) && !DIRECTORY_PATH.test(path) && !(PLATFORM.test(host) && path === "/");
  return isOwn ? link : undefined;
}
