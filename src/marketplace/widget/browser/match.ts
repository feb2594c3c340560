// The foot of a card: the Match button, then the question, then the business.
import { type Child, el, fill, formatAmount, host, messageOf, structuredOf } from "./host.ts";

type ListingId = { deal_id: string } | { profile_id: string };

interface Match {
  business_name: string;
  fee_cents: number;
  city: string;
  address?: string;
  phone?: string;
  email?: string;
  website?: string;
}

const matches: (ListingId & Match)[] = [];

export function matchControl(listing: ListingId, title: string, feeCents = host.data.feeCents): HTMLElement {
  const fee = feeCents ? formatAmount(feeCents) : "free";
  const control = el("div", { className: "match" });
  const label = `Match · ${fee}`;
  const start = el("button", { ariaLabel: `${label}: ${title}`, onclick: ask }, label);

  function offerAgain(problem?: string): void {
    fill(control, problem && el("p", { className: "bad", role: "alert" }, problem), start);
    start.focus();
  }

  function showPanel(...children: Child[]): void {
    const panel = el("div", { className: "panel", tabIndex: -1 }, ...children);
    fill(control, panel);
    panel.focus();
  }

  function ask(): void {
    const terms = feeCents
      ? `Your account is charged ${fee}. Matching it here again within 30 days is free.`
      : "There is no charge.";
    // The second click of a double click on Match can land here, and is not an answer.
    const onclick = ({ detail }: MouseEvent): unknown => detail < 2 && match();
    showPanel(
      el("strong", {}, "Reveal this business?"),
      el("p", {}, terms),
      el(
        "div",
        { className: "choices" },
        el("button", { className: "primary", onclick }, feeCents ? `Pay ${fee}` : "Reveal"),
        el("button", { onclick: ({ detail }) => detail < 2 && offerAgain() }, "Cancel"),
      ),
    );
  }

  async function match(): Promise<void> {
    showPanel(el("p", { role: "status" }, "Matching…"));
    try {
      const found = structuredOf<Match>(await host.callTool("match_buyer", listing));
      showPanel(...details(found));
      matches.push({ ...listing, ...found });
    } catch (error) {
      offerAgain(messageOf(error));
      return;
    }
    if (!host.capabilities.updateModelContext) return;
    await host.tellModel(`The user has matched these listings from the cards: ${JSON.stringify(matches)}`);
  }

  control.append(
    host.capabilities.serverTools ? start : el("p", { className: "muted" }, `Ask in the chat to match (${fee}).`),
  );
  return control;
}

function details({ business_name, fee_cents, city, address, phone, email, website }: Match): Child[] {
  const payment = fee_cents ? `${formatAmount(fee_cents)} charged` : "no charge";
  return [
    el("p", { className: "good" }, `Matched · ${payment}`),
    el("strong", {}, business_name),
    el(
      "ul",
      {},
      el("li", {}, address ? `${address}, ${city}` : city),
      phone && el("li", {}, phone),
      email && el("li", {}, email),
      website && el("li", {}, link(website)),
    ),
  ];
}

/** A frame cannot open a page itself, and a business's text is a link only if it is a web address. */
function link(address: string): Child {
  if (!host.capabilities.openLinks || !/^https?:\/\//i.test(address)) return address;
  const onclick = (event: Event): void => {
    event.preventDefault();
    void host.openLink(address);
  };
  return el("a", { href: address, onclick }, address);
}
