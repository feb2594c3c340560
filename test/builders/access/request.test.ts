import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import {
  DAY,
  everythingStored,
  faultyDatabase,
  MINUTE,
  newAddress,
  postForm,
  withServices,
} from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { field, tallyPayload, tallySignature, usualFields } from "./tally-payload.ts";

const PATH = "/admin/request";
const RECEIVED = { status: 200, text: '{"status":"received"}' };
const EMAIL = "ada@example.com";
const emailField = field("INPUT_EMAIL", null, EMAIL);
const post = (gateway, body, headers) => gateway.send("POST", PATH, body, headers);

describe("Tally's webhook", () => {
  const choice = {
    options: [
      { id: "o1", text: "An agent" },
      { id: "o2", text: "A plug-in" },
    ],
  };
  test.for([
    [
      "the usual form",
      usualFields({ email: " Ada@Example.COM " }),
      { name: "Ada Example", building: "A trip planner" },
    ],
    ["an address by its label", [field("INPUT_TEXT", "Work e-mail", EMAIL)], { name: "", building: "" }],
    ["an address by its key", [{ key: "user_email", value: EMAIL }], {}],
    ["the type before the label", [field("INPUT_TEXT", "A friend's email", "bob@example.com"), emailField], {}],
    ["an unanswered email field", [field("INPUT_EMAIL", "Email", null), field("HIDDEN_FIELDS", "email", EMAIL)], {}],
    [
      "a question that only mentions email",
      [field("INPUT_TEXT", "Email updates?", "Yes"), field("INPUT_TEXT", "Email", EMAIL)],
      {},
    ],
    [
      "nulls everywhere",
      [null, 7, {}, field(null, null, null), field("INPUT_TEXT", "Name", null), emailField],
      { name: "" },
    ],
    [
      "a company's name first",
      [field("INPUT_TEXT", "Company name", "Acme"), field("INPUT_TEXT", "Full name", "Ada"), emailField],
      { name: "Ada" },
    ],
    [
      "a name in two parts",
      [field("INPUT_TEXT", "Last name", "Example"), field("INPUT_TEXT", "First name", "Ada"), emailField],
      { name: "Ada Example" },
    ],
    [
      "a project's name first",
      [field("INPUT_TEXT", "Project name", "Zip"), field("TEXTAREA", "Your use case", "Trips"), emailField],
      { building: "Trips" },
    ],
    [
      "a choice",
      [
        field("CHECKBOXES", "What will you build?", ["o2", "o1"], choice),
        field("CHECKBOXES", "What will you build? (An agent)", true),
        emailField,
      ],
      { building: "A plug-in, An agent" },
    ],
    [
      "a bare choice",
      [field("DROPDOWN", "What are you building?", "o1", choice), emailField],
      { building: "An agent" },
    ],
    [
      "a file and a matrix",
      [
        field("FILE_UPLOAD", "Name", [{ url: "https://x.example" }]),
        field("MATRIX", "Building", { r: ["c"] }),
        emailField,
      ],
      { name: "", building: "" },
    ],
  ])("is read with %s", async ([, fields, expected]) => {
    const { gateway, requests } = await withServices();
    expect(await post(gateway, tallyPayload(fields))).toMatchObject(RECEIVED);
    expect(await requests()).toMatchObject([{ email: EMAIL, status: "pending", source: "tally", ...expected }]);
  });

  test("delivered again makes no second request, even after the decision", async () => {
    const { gateway, requests, telegram } = await withServices();
    const [first, second] = [1, 2].map(() => tallyPayload(usualFields({ email: EMAIL })));
    for (const body of [first, { ...first, eventId: "another" }, second]) await post(gateway, body);
    await gateway.admin("POST", `requests/${(await requests())[0].id}/deny`);
    for (const body of [first, second]) expect(await post(gateway, body)).toMatchObject(RECEIVED);
    expect([(await requests()).length, telegram.messages.length]).toEqual([1, 1]);
  });

  test("must be signed once the secret is set", async () => {
    const secret = "tally-signing-secret";
    const { gateway, requests } = await withServices({ env: { TALLY_SIGNING_SECRET: secret } });
    const spaced = () => JSON.stringify(tallyPayload(usualFields({ email: newAddress(), name: "Zoë" })), null, 2);
    const send = async (text, signed, key = secret) =>
      (await post(gateway, text, { "Tally-Signature": await tallySignature(key, signed) })).status;

    const text = spaced();
    expect([await send(text, text, "wrong"), await send(text.replace("Zoë", "Eve"), text)]).toEqual([401, 401]);
    expect(await send("[".repeat(30_000) + "]".repeat(30_000), text)).toBe(401);
    expect((await post(gateway, text)).status).toBe(401);
    expect((await postForm(gateway, PATH, { email: EMAIL })).status).toBe(401);
    expect(await requests()).toEqual([]);

    const other = spaced();
    expect([await send(text, text), await send(other, JSON.stringify(JSON.parse(other)))]).toEqual([200, 200]);
    expect(await requests()).toHaveLength(2);
  });
});

describe("a plain request", () => {
  const fields = { email: EMAIL, name: "Zoë O'Neil", building: "Line one\nline two" };
  const multipart = new FormData();
  for (const [name, value] of Object.entries(fields)) multipart.set(name, value);

  test.for([
    ["JSON", { body: JSON.stringify(fields), headers: { "Content-Type": "application/json" } }],
    [
      "JSON that curl calls a form",
      { body: JSON.stringify(fields), headers: { "Content-Type": "application/x-www-form-urlencoded" } },
    ],
    ["a form", { body: new URLSearchParams(fields) }],
    ["a multipart form", { body: multipart }],
  ])("is taken as %s", async ([, init]) => {
    const { gateway, requests, telegram } = await withServices();
    expect(await (await gateway.fetch(PATH, { method: "POST", ...init })).text()).toBe(RECEIVED.text);
    expect(await requests()).toMatchObject([fields]);
    for (const value of Object.values(fields)) expect(telegram.messages[0].text).toContain(value);
  });

  test("from a browser's form gets a page", async () => {
    const { gateway } = await withServices();
    const submit = (email) => postForm(gateway, PATH, { email }, { Accept: "text/html,*/*;q=0.8" });
    const taken = await submit(EMAIL);
    expect([taken.status, taken.headers.get("Location")]).toEqual([303, "/?requested=1#access"]);
    expect(await submit("ada")).toMatchObject({ status: 400, text: expect.stringMatching(/^<!doctype.*one address/s) });
  });

  test("can be made by a script on the operator's own site", async () => {
    const { gateway } = await withServices();
    const preflight = { Origin: "https://site.example", "Access-Control-Request-Method": "POST" };
    const replies = [await gateway.send("OPTIONS", PATH, undefined, preflight), await post(gateway, {}, preflight)];
    expect(replies.map(({ headers }) => headers.get("Access-Control-Allow-Origin"))).toEqual(["*", "*"]);
  });

  test.for([{}, { email: " " }, { email: null }, { email: [EMAIL] }, [], "", "null", tallyPayload([])])(
    "with no address is refused: %j",
    async (body) => {
      const { gateway } = await withServices();
      expect(await post(gateway, body)).toMatchObject({ status: 400, text: '{"error":"email required"}' });
    },
  );

  test.for([
    "ada",
    "a@b.example,c@d.example",
    "a@b.example\r\nBcc: c@d.example",
    "Ada <a@b.example>",
    `${"a".repeat(250)}@b.example`,
  ])("with a bad address is refused: %j", async (email) => {
    const { gateway, requests } = await withServices();
    expect(await post(gateway, { email })).toMatchObject({ status: 400, text: expect.stringContaining("one address") });
    expect(await requests()).toEqual([]);
  });

  test("keeps no key that was pasted into it", async () => {
    const { ask } = await withServices();
    const key = `pk_live_${"ab".repeat(16)}`;
    expect((await ask({ building: `${key} stopped working` })).building).toBe("pk_live_abab… stopped working");
    expect(await everythingStored()).not.toContain(key);
  });
});

describe("one address", () => {
  test("may end in an international top-level domain", async () => {
    const { instance, requests } = await withServices();
    await post(instance(), { email: "builder@example.xn--zckzah" });
    expect(await requests()).toMatchObject([{ email: "builder@example.xn--zckzah" }]);
  });

  test("has one pending request and one notification, whatever its case and however many race", async () => {
    const { instance, requests, telegram } = await withServices();
    await Promise.all(
      Array.from({ length: 20 }, (_, index) => post(instance(), { email: index % 2 ? EMAIL : EMAIL.toUpperCase() })),
    );
    expect([(await requests()).length, telegram.messages.length]).toEqual([1, 1]);
  });

  test("gets the same reply whether it is new, pending, denied, approved or suspended", async () => {
    const { gateway, requests, telegram } = await withServices();
    const email = newAddress();
    const decide = async (decision) => gateway.admin("POST", `requests/${(await requests())[0].id}/${decision}`);
    const suspend = () => decide("deny").then(() => gateway.admin("PATCH", `builders/${email}`, { suspended: true }));
    const replies = new Set();
    for (const step of [() => {}, () => {}, () => decide("deny"), () => decide("approve"), suspend]) {
      await step();
      const { status, text, headers } = await post(gateway, { email });
      replies.add(JSON.stringify([status, text, [...headers]]));
    }
    expect(replies.size).toBe(1);
    expect(telegram.messages.at(-1).text).toMatch(/already has a key.*suspended.*was denied/);
  });

  test.for([true, false])("may ask again once its request has expired (the cron has run: %s)", async (cron) => {
    const { gateway, ask, requests, telegram, audit } = await withServices();
    await ask({ email: EMAIL });
    advanceClock(30 * DAY - MINUTE);
    expect((await ask({ email: EMAIL })).status).toBe("pending");
    advanceClock(MINUTE);
    if (cron) await gateway.cron();
    expect(await requests("status=expired")).toHaveLength(1);
    await ask({ email: EMAIL });
    expect((await requests()).map(({ status }) => status)).toEqual(["pending", "expired"]);
    expect(await audit("request.expire")).toHaveLength(1);
    for (const _ of [1, 2]) await gateway.cron();
    expect(telegram.messages[0]).toMatchObject({ buttons: [], text: expect.stringMatching(/^Expired/) });
  });
});

describe("limits", () => {
  const ofSize = (bytes) => `email=${newAddress()}&building=`.padEnd(bytes, "x");
  test.for([
    [65_536, 200],
    [65_537, 413],
    [5_000_000, 413],
  ])("a body of %i bytes gets %i, chunked or not", async ([bytes, status]) => {
    const { gateway } = await withServices();
    for (const body of [ofSize(bytes), new Blob([ofSize(bytes)]).stream().pipeThrough(new TransformStream())]) {
      const reply = await gateway.fetch(PATH, { method: "POST", body });
      expect([reply.status, await reply.text()]).toEqual([
        status,
        expect.stringMatching(status === 200 ? /received/ : /64 KiB/),
      ]);
    }
  });

  test("an address that asks too often is refused, but not its neighbour or a signed request", async () => {
    const { gateway, instance } = await withServices({ env: { REQUEST_LIMITER: env.REQUEST_LIMITER } });
    const from = (ip) => ({ "CF-Connecting-IP": ip });
    const replies = [];
    // The count starts afresh on the minute, which may come once in the loop.
    while (replies.length < 61 && replies.at(-1)?.status !== 429)
      replies.push(await post(gateway, {}, from("192.0.2.1")));
    expect(replies.length).toBeGreaterThan(30);
    expect([replies.at(-1).status, replies.at(-1).headers.get("Retry-After")]).toEqual([429, "60"]);
    expect(await post(gateway, { email: EMAIL }, from("192.0.2.2"))).toMatchObject(RECEIVED);

    const signedOnly = instance({
      TALLY_SIGNING_SECRET: "s",
      REQUEST_LIMITER: { limit: async () => ({ success: false }) },
    });
    const text = JSON.stringify({ email: EMAIL });
    expect(await post(signedOnly, text, { "Tally-Signature": await tallySignature("s", text) })).toMatchObject(
      RECEIVED,
    );
    expect((await post(signedOnly, text, { "Tally-Signature": "forged" })).status).toBe(429);
  });
});

describe("when D1 fails", () => {
  test.for(["before", "after"])("%s committing, a redelivery leaves one request and one notification", async (when) => {
    const { gateway, instance, requests, telegram } = await withServices();
    const body = tallyPayload(usualFields({ email: EMAIL }));
    expect((await post(instance({ DB: faultyDatabase(() => when) }), body)).status).toBe(503);
    expect(await post(gateway, body)).toMatchObject(RECEIVED);
    await gateway.cron();
    expect([(await requests()).length, telegram.messages.length]).toEqual([1, 1]);
  });
});

describe("the list of requests", () => {
  test("is searched, filtered and paged, and is the operator's alone", async () => {
    const { gateway, ask, requests } = await withServices();
    const denied = await ask({ building: "100% organic" });
    for (const name of ["Bea", "Cy"]) await ask({ name });
    await gateway.admin("POST", `requests/${denied.id}/deny`);
    expect(await requests("search=0%25+ORG")).toMatchObject([{ id: denied.id, decided_by: "admin" }]);
    const first = (await gateway.admin("GET", "requests?status=pending&limit=1")).body;
    expect([...first.requests, ...(await requests(`status=pending&cursor=${first.next_cursor}`))]).toMatchObject([
      { name: "Cy" },
      { name: "Bea" },
    ]);
    for (const path of ["requests", "outbox", "telegram"])
      expect((await gateway.send("GET", `/admin/api/${path}`)).status).toBe(401);
  });
});
