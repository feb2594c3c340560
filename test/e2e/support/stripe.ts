// Stands in for Stripe's API and its Checkout page, and refuses what Stripe documents that it refuses.
import Stripe from "stripe";
import { standIn } from "./stand-in.ts";

const MINIMUMS = { usd: 50, eur: 50, gbp: 30, jpy: 50 };
const LISTING = ["limit", "starting_after", "created[gte]"];
const ITEM = "line_items[0][price_data]";
const SESSION_NEEDS = [
  "mode",
  "success_url",
  "line_items[0][quantity]",
  `${ITEM}[currency]`,
  `${ITEM}[unit_amount]`,
  `${ITEM}[product_data][name]`,
];
/** By route, with indexes of plain lists left out. */
const PARAMETERS = {
  "POST checkout/sessions": [
    ...SESSION_NEEDS,
    "cancel_url",
    "customer_email",
    "client_reference_id",
    "managed_payments[enabled]",
  ],
  "GET checkout/sessions": [...LISTING, "status", "payment_intent"],
  "GET refunds": [...LISTING, "payment_intent", "charge"],
  "GET disputes": [...LISTING, "payment_intent", "charge"],
  "GET events": [...LISTING, "types[]"],
  "GET webhook_endpoints": ["limit", "starting_after"],
  "POST webhook_endpoints": ["url", "enabled_events[]", "api_version", "description"],
  "POST webhook_endpoints/id": ["url", "enabled_events[]", "disabled"],
};

const seconds = () => Math.floor(Date.now() / 1000);
const refusal = (status, code, message, type = "invalid_request_error") =>
  Response.json({ error: { type, code, message } }, { status });

export function stripeStandIn({ livemode = false } = {}) {
  const mode = livemode ? "live" : "test";
  const key = `sk_${mode}_standin0123456789`;
  /** Each is oldest first. */
  const lists = { "checkout/sessions": [], refunds: [], disputes: [], events: [], webhook_endpoints: [] };
  const account = { sellsForUs: false, mayNotRead: undefined, secret: "whsec_standin0123456789" };
  const requests = [];
  const replies = new Map();
  const newId = (prefix) => `${prefix}_${crypto.randomUUID().replaceAll("-", "")}`;

  function add(list, object) {
    lists[list].push(Object.assign(object, { created: seconds() }));
    return object;
  }

  const emit = (type, object) =>
    add("events", { id: newId("evt"), object: "event", type, livemode, data: { object: structuredClone(object) } });

  function createSession(form, origin) {
    const missing = SESSION_NEEDS.find((name) => !form.has(name));
    if (missing) return refusal(400, "parameter_missing", `Missing required param: ${missing}.`);
    const [currency, amount] = [form.get(`${ITEM}[currency]`), form.get(`${ITEM}[unit_amount]`)];
    if (!/^[a-z]{3}$/.test(currency) || !/^\d{1,8}$/.test(amount))
      return refusal(400, "parameter_invalid_integer", "Invalid price.");
    if (amount < (MINIMUMS[currency] ?? 500)) return refusal(400, "amount_too_small", "The amount is too small.");
    if (form.has("customer_email") && !/@.+\./.test(form.get("customer_email")))
      return refusal(400, "email_invalid", "Invalid email address.");
    if (account.sellsForUs && form.get("managed_payments[enabled]") !== "false")
      return refusal(400, undefined, "Invalid line_items[0]: the product tax code is missing.");
    const id = newId(`cs_${mode}`);
    const amounts = { currency, amount_subtotal: Number(amount), amount_total: Number(amount) };
    const state = { status: "open", payment_status: "unpaid", payment_intent: null, url: `${origin}/pay/${id}` };
    const given = Object.fromEntries(
      ["mode", "success_url", "client_reference_id"].map((name) => [name, form.get(name)]),
    );
    return Response.json(
      add("checkout/sessions", { id, object: "checkout.session", livemode, ...given, ...amounts, ...state }),
    );
  }

  const indexed = (form, name) => [...form].filter(([each]) => each.startsWith(`${name}[`)).map(([, value]) => value);

  function saveEndpoint(form, existing) {
    const enabled_events = indexed(form, "enabled_events");
    if (existing)
      return Response.json(
        Object.assign(existing, { enabled_events, status: form.get("disabled") === "true" ? "disabled" : "enabled" }),
      );
    if (!form.get("url")?.startsWith("https://"))
      return refusal(400, "url_invalid", "Invalid URL: URL must be publicly accessible.");
    if (lists.webhook_endpoints.length >= 16)
      return refusal(400, undefined, "You have reached the maximum of 16 webhook endpoints.");
    const made = add("webhook_endpoints", {
      id: newId("we"),
      url: form.get("url"),
      status: "enabled",
      enabled_events,
      livemode,
    });
    account.secret = newId("whsec");
    return Response.json({ ...made, secret: account.secret });
  }

  function page(list, form) {
    const [limit, types] = [Number(form.get("limit") ?? 10), indexed(form, "types")];
    if (!(limit >= 1 && limit <= 100) || types.length > 20)
      return refusal(400, "parameter_invalid_integer", "Out of range.");
    const all = lists[list]
      .toReversed()
      .filter(({ created }) => list !== "events" || created > seconds() - 30 * 86_400);
    const start = all.findIndex(({ id }) => id === form.get("starting_after")) + 1;
    if (form.has("starting_after") && start === 0) return refusal(400, "resource_missing", "No such object.");
    const found = all
      .slice(start)
      .filter(
        ({ created, type, payment_intent }) =>
          created >= Number(form.get("created[gte]")) &&
          (types.length === 0 || types.includes(type)) &&
          (!form.has("payment_intent") || payment_intent === form.get("payment_intent")),
      );
    return Response.json({ object: "list", data: found.slice(0, limit), has_more: found.length > limit });
  }

  function route(method, list, id, form, origin) {
    const allowed = PARAMETERS[`${method} ${list}${id ? "/id" : ""}`] ?? [];
    const unknown = [...form.keys()].find((name) => !allowed.includes(name.replace(/\[\d+\]$/, "[]")));
    if (unknown) return refusal(400, "parameter_unknown", `Received unknown parameter: ${unknown}`);
    if (list === account.mayNotRead)
      return refusal(403, undefined, `The provided key '${key}' does not have the required permissions.`);
    const object = lists[list].find((each) => each.id === id);
    if (id && !object) return refusal(404, "resource_missing", `No such object: '${id}'`);
    if (method === "GET") return object ? Response.json(object) : page(list, form);
    if (method === "DELETE")
      return Response.json({ id: lists[list].splice(lists[list].indexOf(object), 1)[0].id, deleted: true });
    return list === "webhook_endpoints" ? saveEndpoint(form, object) : createSession(form, origin);
  }

  async function checkoutPage(request, id) {
    const session = lists["checkout/sessions"].find((each) => each.id === id);
    if (request.method === "POST") return Response.redirect(pay(session).data.object.success_url, 303);
    const html = `<!doctype html><title>Checkout</title><form method="post"><button>Pay ${session.amount_total}</button></form>`;
    return new Response(html, { headers: { "Content-Type": "text/html" } });
  }

  const service = standIn(async (request) => {
    const { method, headers } = request;
    const { origin, pathname, search } = new URL(request.url);
    if (pathname.startsWith("/pay/")) return checkoutPage(request, pathname.slice("/pay/".length));
    const [, list, id] = /^\/v1\/(checkout\/sessions|\w+)(?:\/(\w+))?$/.exec(pathname) ?? [];
    if (!lists[list]) return refusal(404, undefined, "Unrecognized request URL.");
    if (headers.get("Authorization") !== `Bearer ${key}`)
      return refusal(401, undefined, `Invalid API Key provided: ${headers.get("Authorization")}`);
    if (headers.get("Stripe-Version") !== Stripe.API_VERSION)
      return refusal(400, undefined, "Invalid Stripe API version.");
    if (method === "POST" && headers.get("Content-Type") !== "application/x-www-form-urlencoded")
      return refusal(400, undefined, "Not a form.");
    const text = method === "POST" ? new TextDecoder().decode(await request.arrayBuffer()) : search.slice(1);
    requests.push({ method, path: pathname, form: text });
    const earlier = replies.get(headers.get("Idempotency-Key"));
    if (earlier && earlier.text !== text) return refusal(400, undefined, "Other parameters.", "idempotency_error");
    if (earlier) return new Response(earlier.body);
    const response = route(method, list, id, new URLSearchParams(text), origin);
    if (headers.has("Idempotency-Key") && response.ok)
      replies.set(headers.get("Idempotency-Key"), { text, body: await response.clone().text() });
    return response;
  });

  /** Each of these acts in the account, and returns the event that tells of it. */
  function pay(session, { delayed = false } = {}) {
    const type = session.status === "complete" ? "async_payment_succeeded" : "completed";
    const payment_intent = session.payment_intent ?? newId("pi");
    Object.assign(session, {
      status: "complete",
      payment_status: delayed ? "unpaid" : "paid",
      payment_intent,
      url: null,
    });
    return emit(`checkout.session.${type}`, session);
  }
  const reverse = (list, object, { payment_intent, currency }, amount, status) =>
    add(list, { id: newId(object.slice(0, 2)), object, payment_intent, currency, amount, status });

  return {
    ...service,
    lists,
    account,
    requests,
    emit,
    pay,
    refund: (session, amount) => emit("refund.created", reverse("refunds", "refund", session, amount, "succeeded")),
    dispute: (session, amount, status = "needs_response") =>
      emit("charge.dispute.created", reverse("disputes", "dispute", session, amount, status)),
    /** Moves on the refund or dispute that an earlier event told of. */
    update({ data }, status) {
      const object = Object.assign(
        lists[`${data.object.object}s`].find(({ id }) => id === data.object.id),
        { status },
      );
      return emit(object.object === "refund" ? "refund.updated" : "charge.dispute.updated", object);
    },
    sessionAt: (url) => lists["checkout/sessions"].find(({ id }) => url.endsWith(id)),
    /** The webhook's request, signed by Stripe's own package. */
    async delivery(event, { secret = account.secret, timestamp = seconds() } = {}) {
      const payload = JSON.stringify(event, null, 2);
      const cryptoProvider = Stripe.createSubtleCryptoProvider();
      const signature = await Stripe.webhooks.generateTestHeaderStringAsync({
        payload,
        secret,
        timestamp,
        cryptoProvider,
      });
      return {
        method: "POST",
        body: payload,
        headers: { "Content-Type": "application/json", "Stripe-Signature": signature },
      };
    },
    settings: (url) => ({ STRIPE_SECRET_KEY: key, STRIPE_WEBHOOK_SECRET: account.secret, STRIPE_API_URL: url }),
  };
}
