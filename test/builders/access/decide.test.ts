import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { CLIENT_SETUPS } from "../../../src/ui/client-setups.ts";
import { postmarkError } from "../../e2e/support/postmark.ts";
import {
  DAY,
  everythingStored,
  faultyDatabase,
  KEY_SHAPE,
  MINUTE,
  postForm,
  withServices,
} from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { ADMIN_SECRET, intercept, ORIGIN, outage } from "../../support/gateway.ts";

/** A pending request, and each way of deciding it. */
async function pendingRequest(options) {
  const world = await withServices(options);
  const { gateway, telegram } = world;
  await gateway.admin("POST", "telegram/webhook");
  const request = await world.ask();
  const [message] = telegram.messages;
  const asSent = structuredClone(message);
  const [link] = message.links;
  const token = new URL(link).searchParams.get("token");
  return {
    ...world,
    request,
    message,
    link,
    token,
    status: async () => (await gateway.admin("GET", `requests/${request.id}`)).body.status,
    byButton: (label, changes, at = gateway) => at.fetch("/admin/telegram", telegram.press(asSent, label, changes)),
    byLink: (decision, at = gateway) => postForm(at, "/admin/approve", { token, decision }),
    byApi: (decision, at = gateway) => at.admin("POST", `requests/${request.id}/${decision}`),
  };
}

const works = async (gateway, key) => (await gateway.rpc(key, "tools/list")).status === 200;
const keyIn = (email) => KEY_SHAPE.exec(email.TextBody)[0];

describe("an approval", () => {
  test("mails a working key, with the set-up for every client", async () => {
    const { byApi, postmark, request, instance, audit } = await pendingRequest({ env: { SERVICE_NAME: "Acme & Co" } });
    const reply = await byApi("approve");
    expect(reply.body).toMatchObject({ status: "approved", repeated: false, delivery: { status: "sent" } });
    expect(reply.text).not.toMatch(KEY_SHAPE);

    const [email] = postmark.emails;
    const key = keyIn(email);
    expect(email).toMatchObject({ To: request.email, Subject: "Your Acme & Co API key", TrackLinks: "None" });
    const command = `claude mcp add --transport http acme-co ${ORIGIN}/mcp --header "Authorization: Bearer ${key}"`;
    expect(email.TextBody).toContain(command);
    expect(email.HtmlBody).toContain(command.replaceAll('"', "&quot;"));
    for (const { label } of CLIENT_SETUPS)
      for (const body of [email.TextBody, email.HtmlBody]) expect(body).toContain(label);
    expect(await works(instance(), key)).toBe(true);
    expect(await audit("request.approve")).toMatchObject([{ actor: "admin", details: { key_id: reply.body.key_id } }]);
  });

  test("can narrow the key", async () => {
    const { gateway, request, keysOf } = await pendingRequest();
    const approve = (terms) => gateway.admin("POST", `requests/${request.id}/approve`, terms);
    expect((await approve({ scopes: "all" })).status).toBe(400);
    await approve({ scopes: ["marketplace:read"] });
    expect(await keysOf(request.email)).toMatchObject([{ scopes: ["marketplace:read"] }]);
  });

  test("made twenty times at once, by button, link and API, issues one key and one email", async () => {
    const { byButton, byLink, byApi, instance, postmark, request, keysOf, audit, message, cronAfter } =
      await pendingRequest();
    const ways = [(at) => byButton("Approve", {}, at), (at) => byLink("approve", at), (at) => byApi("approve", at)];
    const replies = await Promise.all(Array.from({ length: 20 }, (_, index) => ways[index % 3](instance())));
    expect(replies.map(({ status }) => status)).toEqual(Array(20).fill(200));
    await cronAfter(5 * MINUTE);
    expect(
      [await keysOf(request.email), postmark.emails, await audit("request.approve")].map(({ length }) => length),
    ).toEqual([1, 1, 1]);
    expect(message).toMatchObject({ edits: 1, text: expect.stringContaining("The email was sent.") });
  });

  test("that races a denial leaves a key exactly if it won", async () => {
    const { byApi, instance, postmark, request, keysOf, status } = await pendingRequest();
    const replies = await Promise.all(["deny", "approve", "deny", "approve"].map((verb) => byApi(verb, instance())));
    const issued = Number((await status()) === "approved");
    expect(replies.map((reply) => reply.status).sort()).toEqual([200, 200, 409, 409]);
    expect([(await keysOf(request.email)).length, postmark.emails.length]).toEqual([issued, issued]);
  });

  test("is refused for a request that was denied, has expired or does not exist", async () => {
    const { byApi, gateway, ask, postmark } = await pendingRequest();
    expect((await byApi("deny")).body).toMatchObject({ status: "denied", key_id: null });
    expect(await byApi("approve")).toMatchObject({ status: 409, text: expect.stringContaining("already denied") });
    const { id } = await ask();
    advanceClock(30 * DAY);
    expect(await gateway.admin("POST", `requests/${id}/approve`)).toMatchObject({
      status: 409,
      text: expect.stringContaining("has expired"),
    });
    expect((await gateway.admin("POST", "requests/req_none/approve")).status).toBe(404);
    expect(postmark.emails).toEqual([]);
  });

  test("stands when KV is down, and the mailed key works after the cron", async () => {
    const { byLink, instance, postmark, cronAfter } = await pendingRequest();
    const page = await byLink("approve", instance({ API_KEYS: intercept(env.API_KEYS, { put: outage }) }));
    expect(page.text).toContain("The key does not work yet");
    expect(await works(instance(), keyIn(postmark.emails[0]))).toBe(false);
    await cronAfter(MINUTE);
    expect(await works(instance(), keyIn(postmark.emails[0]))).toBe(true);
  });

  const faults = ["before", "after"].flatMap((when) =>
    [1, 2, 3].flatMap((batch) => ["once", "from then on"].map((how) => ({ when, batch, how }))),
  );
  test.for(faults)(
    "gives one key and one email when D1 fails $when batch $batch, $how",
    async ({ when, batch, how }) => {
      const { byApi, instance, postmark, request, keysOf, cronAfter, message } = await pendingRequest();
      const DB = faultyDatabase((number) => (number === batch ? when : number > batch && how !== "once" && "before"));
      const reply = await byApi("approve", instance({ DB }));
      if (how === "once") expect(reply.body).toMatchObject({ repeated: false, delivery: { status: "sent" } });
      if (reply.status !== 200) expect((await byApi("approve")).status).toBe(200);
      for (const _ of [1, 2, 3]) await cronAfter(2 * MINUTE);
      expect([(await keysOf(request.email)).length, postmark.emails.length]).toEqual([1, 1]);
      expect(await works(instance(), keyIn(postmark.emails[0]))).toBe(true);
      expect(message.text).toContain("The email was sent.");
    },
  );

  test("keeps the key sealed while its email waits, and erases it once sent", async () => {
    const { byApi, postmark, cronAfter } = await pendingRequest();
    const payloads = () => env.DB.prepare("SELECT count(payload) AS n FROM outbox WHERE kind = 'key'").first("n");
    postmark.fail({ with: { status: 503 }, times: 1 });
    await byApi("approve");
    expect(await payloads()).toBe(1);
    expect(await everythingStored()).not.toMatch(/pk_live_\w{5}|token=/);
    await cronAfter(MINUTE);
    expect([await payloads(), postmark.emails.length]).toEqual([0, 1]);
  });
});

describe("the approval link", () => {
  test("shows the request and changes nothing", async () => {
    const { gateway, link, request, message } = await pendingRequest();
    expect(link).not.toContain(ADMIN_SECRET);
    expect(message.previewed).toBe(false);
    const before = await everythingStored();
    const page = await gateway.send("GET", `${link}&decision=approve`);
    expect(page).toMatchObject({ status: 200, text: expect.stringContaining(request.email) });
    expect((await gateway.fetch(link, { method: "HEAD" })).status).toBe(200);
    expect(await everythingStored()).toBe(before);
  });

  test("is good for its own request only, unaltered, for 30 days", async () => {
    const { gateway, token, ask, requests, instance, byLink } = await pendingRequest();
    const [content, expiry, signature] = token.split(".");
    const other = btoa(JSON.stringify((await ask()).id)).replace(/=+$/, "");
    const altered = [
      `${other}.${expiry}.${signature}`,
      `${content}.${expiry}0.${signature}`,
      token.slice(0, -1),
      "",
      ADMIN_SECRET,
    ];
    for (const bad of altered) {
      expect((await gateway.send("GET", `/admin/approve?token=${bad}`)).status).toBe(403);
      expect((await postForm(gateway, "/admin/approve", { token: bad, decision: "approve" })).status).toBe(403);
    }
    expect((await byLink("approve", instance({ ADMIN_SECRET: "x".repeat(32) }))).status).toBe(403);
    expect((await byLink("maybe")).status).toBe(400);
    expect(await requests("status=pending")).toHaveLength(2);
    advanceClock(30 * DAY - MINUTE);
    expect((await gateway.send("GET", `/admin/approve?token=${token}`)).status).toBe(200);
    advanceClock(2 * MINUTE);
    expect((await byLink("approve")).status).toBe(403);
  });

  test.for([
    [undefined, "The email was sent."],
    [{ status: 503 }, "has not gone yet, and will be tried again. Postmark answered 503."],
    [
      postmarkError(406, "Inactive recipient."),
      "could not be sent. Postmark answered 422, error 406: Inactive recipient.",
    ],
  ])("says truthfully how the email fared: %j", async ([reply, words]) => {
    const { byLink, postmark, gateway, link } = await pendingRequest();
    if (reply) postmark.fail({ with: reply });
    const page = await byLink("approve");
    expect(page.text).toContain(words);
    expect(page.text).not.toMatch(KEY_SHAPE);
    postmark.recover();
    await gateway.admin("POST", "outbox/retry");
    expect((await gateway.send("GET", link)).text).toContain("The email was sent.");
  });

  test("cannot undo a denial, and the Telegram message loses its buttons", async () => {
    const { byLink, message } = await pendingRequest();
    await byLink("deny");
    expect(message).toMatchObject({ buttons: [], links: [], text: expect.stringMatching(/^Denied/) });
    expect(await byLink("approve")).toMatchObject({
      status: 409,
      text: expect.stringContaining("nothing has changed"),
    });
  });
});

describe("a button press", () => {
  test.for([
    ["Approve", "approved", /^Approved.*The email was sent/s],
    ["Deny", "denied", /^Denied.*No key was issued/s],
  ])("on %s is answered, and its message edited", async ([label, decided, words]) => {
    const { byButton, telegram, message, status, audit } = await pendingRequest();
    expect((await byButton(label)).status).toBe(200);
    expect(await status()).toBe(decided);
    expect(telegram.answers).toMatchObject([{ id: "press-1", text: expect.stringMatching(words) }]);
    expect(message).toMatchObject({ buttons: [], text: expect.stringMatching(words) });
    expect(await audit(`request.${label.toLowerCase()}`)).toMatchObject([{ actor: "telegram:42" }]);
    await byButton("Deny");
    expect([telegram.answers[1].text.split(".")[0], message.edits]).toEqual([`Already ${decided}`, 1]);
  });

  test.for(["", "wrong", ADMIN_SECRET])("without Telegram's secret does nothing: %j", async (secret) => {
    const { byButton, telegram, status } = await pendingRequest();
    telegram.webhook.secret_token = secret;
    expect((await byButton("Approve")).status).toBe(403);
    expect([await status(), telegram.answers]).toEqual(["pending", []]);
  });

  test.for([
    [{ message: { message_id: 1, chat: { id: 999 } } }, "This chat cannot"],
    [{ message: undefined }, "This chat cannot"],
    [{ data: "promote:req_1" }, "does nothing"],
    [{ data: undefined }, "does nothing"],
    [{ data: "approve:req_none" }, "no longer exists"],
  ])("with %j is answered with a refusal", async ([changes, words]) => {
    const { byButton, telegram, status } = await pendingRequest();
    expect((await byButton("Approve", changes)).status).toBe(200);
    expect([await status(), telegram.answers[0].text]).toEqual(["pending", expect.stringContaining(words)]);
  });

  test("is told apart from other updates, which are taken and ignored", async () => {
    const { gateway, telegram, message } = await pendingRequest();
    const init = { ...telegram.press(message, "Approve"), body: '{"update_id":1,"message":{"text":"/start"}}' };
    expect((await gateway.fetch("/admin/telegram", init)).status).toBe(200);
    expect(telegram.answers).toEqual([]);
  });

  test("that D1 cannot take is refused, so that Telegram delivers it again", async () => {
    const { byButton, instance, telegram, postmark } = await pendingRequest();
    expect((await byButton("Approve", {}, instance({ DB: faultyDatabase(() => "before") }))).status).toBe(503);
    expect(telegram.answers[0].text).toContain("could not finish");
    await byButton("Approve");
    expect(postmark.emails).toHaveLength(1);
  });

  test("has its message kept true as the email is tried again", async () => {
    const { byButton, postmark, message, cronAfter } = await pendingRequest();
    postmark.fail({ with: { status: 500 }, times: 1 });
    await byButton("Approve");
    expect(message.text).toContain("has not gone yet");
    for (const _ of [1, 2, 3, 4]) await cronAfter(MINUTE);
    expect(message).toMatchObject({ edits: 2, text: expect.stringContaining("The email was sent.") });
  });

  test("works from a chat that has migrated", async () => {
    const { gateway, telegram, ask, postmark } = await pendingRequest();
    telegram.migrate();
    const { email } = await ask();
    await gateway.fetch("/admin/telegram", telegram.press(telegram.messages[1], "Approve"));
    expect(postmark.emailsTo(email)).toHaveLength(1);
  });

  test("whose message was deleted has its outcome sent as a new one", async () => {
    const { byButton, message, telegram } = await pendingRequest();
    message.deleted = true;
    await byButton("Deny");
    expect(telegram.messages[1].text).toMatch(/^Denied/);
  });
});
