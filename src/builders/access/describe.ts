// The same words in Telegram, on the approval page and in the CLI.
import type { Delivery, History, RequestView } from "./requests.ts";

const DELIVERIES: Record<Delivery["status"], string> = {
  sending: "The email is being sent.",
  retrying: "The email has not gone yet, and will be tried again.",
  sent: "The email was sent.",
  printed: "The email was printed in the terminal instead of sent, since POSTMARK_SERVER_TOKEN is not set.",
  failed: "The email could not be sent.",
};

export const STATUS_TITLES: Record<RequestView["status"], string> = {
  pending: "Access request",
  approved: "Approved",
  denied: "Denied",
  expired: "Expired",
};

/** What has become of the request, in a sentence or two that follow its title. */
export function describeOutcome({ status, delivery }: RequestView): string {
  if (status === "pending") return "It is waiting for a decision.";
  if (status === "denied") return "No key was issued, and no email was sent.";
  if (status === "expired") return "Nobody decided within 30 days. They can ask again.";
  return ["A key was issued.", delivery && DELIVERIES[delivery.status], delivery?.error].filter(Boolean).join(" ");
}

/** What the operator should know before deciding. Empty for a newcomer. */
export function describeHistory({ active_keys, suspended, denied_before }: History): string {
  const facts = [
    active_keys > 0 && `This address already has ${active_keys === 1 ? "a key" : `${active_keys} keys`}.`,
    suspended && "This builder is suspended, so none of their keys works until that is lifted.",
    denied_before && "An earlier request from this address was denied.",
  ];
  return facts.filter(Boolean).join(" ");
}
