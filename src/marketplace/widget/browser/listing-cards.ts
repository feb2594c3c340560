// The widget of fetch_deals and fetch_profiles.

import { card, type Listing } from "./card.ts";
import { el, fill, host, messageOf, structuredOf } from "./host.ts";

interface Page {
  deals?: Listing[];
  profiles?: Listing[];
  next_cursor?: string;
  note?: string;
}

/** A chat has room for a few cards, and a page can hold a hundred. */
const CARDS_AT_ONCE = 6;

const main = el("main", {}, el("p", { className: "muted", role: "status" }, "Searching…"));
document.body.append(main);

const listingsOf = (page: Page): Listing[] => [...(page.deals ?? page.profiles ?? [])];

function showNotice(title: string, text = ""): void {
  fill(main, el("div", { className: "empty" }, el("h1", {}, title), el("p", { className: "muted" }, text)));
}

function showPage(first: Page): void {
  const [one, many] = first.deals ? ["deal", "deals"] : ["business", "businesses"];
  const unshown = listingsOf(first);
  if (unshown.length === 0) {
    showNotice(`No ${many} found`, first.note);
    return;
  }
  let cursor = first.next_cursor;
  const heading = el("h1");
  const cards = el("ul", { className: "cards" });
  const problem = el("p", { className: "bad", role: "alert", hidden: true });
  const more = el("button", { onclick: showMore }, "Show more");

  function reveal(): void {
    cards.append(...unshown.splice(0, CARDS_AT_ONCE).map(card));
    const known = cards.children.length + unshown.length;
    heading.textContent = `${known}${cursor ? "+" : ""} ${known === 1 && !cursor ? one : many}`;
    more.hidden = unshown.length === 0 && !(cursor && host.capabilities.serverTools);
  }

  async function showMore(): Promise<void> {
    problem.hidden = true;
    more.disabled = true;
    try {
      if (unshown.length === 0) {
        const next = structuredOf<Page>(await host.callTool(host.data.tool, { ...host.arguments, cursor }));
        unshown.push(...listingsOf(next));
        cursor = next.next_cursor;
      }
      reveal();
    } catch (error) {
      Object.assign(problem, { hidden: false, textContent: messageOf(error) });
    }
    more.disabled = false;
  }

  reveal();
  const hint = el("p", { className: "muted" }, "Names and contact details stay hidden until you match.");
  fill(
    main,
    el("header", {}, heading, hint),
    cards,
    first.note && el("p", { className: "muted" }, first.note),
    problem,
    more,
  );
}

host.onResult((result) => {
  try {
    showPage(structuredOf<Page>(result));
  } catch (error) {
    showNotice("The search did not finish", messageOf(error));
  }
});
