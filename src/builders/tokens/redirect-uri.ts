// Where a code may be sent. The provider judges http and https. An app's private-use scheme (RFC 8252 §7.1) is judged here.

/** Schemes whose address a browser or the system runs, shows or fetches by itself, so that no app of the builder's gets it. */
const NOT_AN_APP = new RegExp(
  `^(${[
    // Scripts and content.
    "javascript|vbscript|livescript|data|blob|file|filesystem|about|view-source|jar|resource|res|mhtml|mk|its|cid|content",
    // Other hosts.
    "s?ftps?|tftp|wss?|smb|cifs|nfs|afp|s?davs?|webdavs?|gopher|telnet|ssh|ldaps?|feeds?|webcals?|rtsp|news|nntp|ip[fn]s",
    // Other people.
    "mailto|tel|sms|callto|facetime(-audio)?|sips?|xmpp|ircs?",
    // Browsers' own pages, and ways to make a browser or the system open something else.
    "(google)?chromes?|chromium|devtools|(microsoft-)?edge|firefox|moz|opera|brave|vivaldi|safari|webkit|isolated-app",
    "(chrome|edge|microsoft-edge|firefox|moz|opera|safari|x-safari|webkit|ms|itms|x-apple)-.+|(.+-)?extension",
    "intent|android-app|search|search-ms|shell|applescript|(web|ext)\\+.+|.+\\+https?|https?\\+.+",
  ].join("|")}):$`,
);

export function isPrivateUse(uri: string): boolean {
  return URL.canParse(uri) && !/^https?:$/.test(new URL(uri).protocol);
}

/** True for a URI that is neither a web address nor an app's. */
export function leadsToNoApp(uri: string): boolean {
  if (!isPrivateUse(uri)) return false;
  const { protocol, href, pathname } = new URL(uri);
  // An app's has a slash or a plain name after its scheme, or a scheme that is its domain reversed. Wrappers such as
  // `view-source:https://…` have none of these.
  const isAppShaped = href.startsWith(`${protocol}/`) || /^[a-z][\w/-]*$/i.test(pathname) || protocol.includes(".");
  return NOT_AN_APP.test(protocol) || !isAppShaped;
}

/** For the builder to read. An app can put any host in its own scheme, so there the host alone would mislead. */
export function destinationOf(uri: string): string {
  const url = new URL(uri);
  return isPrivateUse(uri) ? url.href.replace(/\?.*/, "") : url.host;
}
