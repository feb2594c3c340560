export { checkStripe, registerEndpoint } from "./endpoint.ts";
export { reconcile } from "./reconcile.ts";
export { checkTopUp, createTopUp } from "./top-ups.ts";
export { receiveEvent } from "./webhook.ts";
