// From Tally's webhook to a tool call with the mailed key, through `npm start`'s server and real sockets.
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { tallyPayload, tallySignature, usualFields } from "../builders/access/tally-payload.ts";
import { modernClient } from "./support/clients.ts";
import { postmarkError, postmarkStandIn } from "./support/postmark.ts";
import { ROOT, type RunningServer, startServer } from "./support/server.ts";
import { listen } from "./support/stand-in.ts";
import { telegramStandIn } from "./support/telegram.ts";

const TALLY_SECRET = "tally-signing-secret";
const KEY_SHAPE = /pk_live_[0-9a-f]{32}/;

const project = mkdtempSync(join(tmpdir(), "edgewicket-access-"));
const state = join(project, "state");
const telegram = telegramStandIn();
const postmark = postmarkStandIn();
const usedKeys: string[] = [];
let services = [];
let server: RunningServer;
let applicants = 0;

beforeAll(async () => {
  const config = readFileSync(join(ROOT, "wrangler.toml"), "utf8")
    .replace('"src/index.ts"', JSON.stringify(join(ROOT, "test/e2e/support/adjustable-worker.ts")))
    .replace('"migrations"', JSON.stringify(join(ROOT, "migrations")));
  writeFileSync(join(project, "wrangler.toml"), config);
  symlinkSync(join(ROOT, "node_modules"), join(project, "node_modules"), "junction");
  services = await Promise.all([listen(telegram), listen(postmark)]);
  const vars = { ...telegram.settings(services[0].url), ...postmark.settings(services[1].url) };
  server = await startServer({ cwd: project, persistTo: state, vars: { ...vars, TALLY_SIGNING_SECRET: TALLY_SECRET } });
  expect((await server.cli("telegram", "webhook", "--origin", "https://tunnel.example")).code).toBe(0);
});
afterAll(async () => {
  await server?.stop();
  await Promise.all(services.map((service) => service.close()));
  rmSync(project, { recursive: true });
});
beforeEach(recoverAll);

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });
const post = (path, init) => fetch(new URL(path, server.url), { method: "POST", ...init });
const setConditions = (conditions) => post("/test/conditions", { body: JSON.stringify(conditions) });
const runCron = () => fetch(`${server.url}/cdn-cgi/local/scheduled`).then((reply) => reply.text());
const cliJson = async (...args) => (await server.cli(...args, "--json")).json;

async function recoverAll() {
  telegram.recover();
  postmark.recover();
  await setConditions({});
}

/** Resolves to the new applicant's address. */
async function submitForm(answers = {}) {
  const email = `applicant${++applicants}@example.com`;
  const body = JSON.stringify(tallyPayload(usualFields({ email, ...answers })));
  const headers = { "Content-Type": "application/json", "Tally-Signature": await tallySignature(TALLY_SECRET, body) };
  // Tally delivers again whenever it is unsure.
  for (const _ of [1, 2])
    expect(await (await post("/admin/request", { body, headers })).json()).toEqual({ status: "received" });
  return email;
}

const messagesAbout = (email) => telegram.messages.filter(({ text }) => text.includes(`Email: ${email}`));

function noticeOf(email) {
  return eventually(() => {
    expect(messagesAbout(email)).toHaveLength(1);
    return messagesAbout(email)[0];
  });
}

async function submitPageForm(link, fields = {}) {
  const page = await (await fetch(link)).text();
  const action = /<form method="post" action="([^"]+)"/.exec(page)[1];
  const token = /name="token" value="([^"]+)"/.exec(page)[1];
  return (await post(action, { body: new URLSearchParams({ token, ...fields }) })).text();
}

/** Each resolves to what the operator is then told. */
const APPROVE_BY = {
  async button(notice) {
    expect((await post("/admin/telegram", telegram.press(notice, "Approve"))).status).toBe(200);
    return telegram.answers.at(-1)?.text;
  },
  link: (notice) => submitPageForm(notice.links[0], { decision: "approve" }),
};

function onlyEmailTo(email) {
  expect(postmark.emailsTo(email)).toHaveLength(1);
  return postmark.emailsTo(email)[0];
}

/** Connects as the `claude mcp add` line in `text` says to. */
async function callToolAsTold(text) {
  const [, url, key] = /claude mcp add --transport http \S+ (\S+) --header "Authorization: Bearer (\w+)"/.exec(text);
  usedKeys.push(key);
  const client = await modernClient(url, key);
  const result = await client.callTool({ name: "resolve_sector_id", arguments: { intent: "auto dealer" } });
  await client.close();
  expect(result.structuredContent.sector_id).toBe("/retail/auto");
}

async function expectOneWorkingKey(email) {
  await callToolAsTold((await eventually(() => onlyEmailTo(email))).TextBody);
  const headers = { Authorization: `Bearer ${server.adminSecret}` };
  expect((await (await fetch(`${server.url}/admin/api/keys?email=${email}`, { headers })).json()).keys).toHaveLength(1);
}

describe.for(["button", "link"])("approved by %s, the mailed key makes a tool call", (way) => {
  const approve = APPROVE_BY[way];

  test("when all is well", async () => {
    const email = await submitForm();
    const notice = await noticeOf(email);
    expect(await approve(notice)).toContain("The email was sent.");
    await expectOneWorkingKey(email);
    await eventually(() => expect(notice).toMatchObject({ buttons: [], text: expect.stringMatching(/^Approved/) }));
  });

  test("after Telegram fails and recovers", async () => {
    telegram.fail({ with: way === "button" ? "drop" : { status: 502 } });
    const email = await submitForm();
    await eventually(async () => {
      const { outbox } = await cliJson("outbox", "--status", "unsent", "--search", email);
      expect(outbox).toMatchObject([{ last_error: expect.stringMatching(/^Telegram/) }]);
    });
    telegram.recover();
    await server.cli("outbox", "retry");
    await approve(await noticeOf(email));
    await expectOneWorkingKey(email);
  });

  test.for([{ with: { status: 503 } }, { with: "drop", after: true, times: 1 }])(
    "after Postmark fails and recovers: %j",
    async (fault) => {
      const email = await submitForm();
      postmark.fail(fault);
      expect(await approve(await noticeOf(email))).toContain("The email has not gone yet");
      postmark.recover();
      await server.cli("outbox", "retry");
      await expectOneWorkingKey(email);
    },
  );

  test("after KV fails and recovers", async () => {
    await setConditions({ kvDown: true });
    const email = await submitForm();
    await approve(await noticeOf(email));
    const hash = createHash("sha256")
      .update(KEY_SHAPE.exec(onlyEmailTo(email).TextBody)[0])
      .digest("hex");
    // The isolate that issued a key remembers it, so only KV's own files show whether KV has it.
    expect(filesUnder(join(state, "v3/kv"))).not.toContain(hash);
    await recoverAll();
    await runCron();
    await eventually(() => expect(filesUnder(join(state, "v3/kv"))).toContain(hash));
    await expectOneWorkingKey(email);
  });

  test("with a name full of markup, quotes, line breaks and 10,000 characters", async () => {
    const awkward = `<script>alert(1)</script></code><a href="https://x.example">"O'Neil" & *co*\r\nBcc: x@x.example\n$(id) '; DROP TABLE outbox;--`;
    const long = awkward.padEnd(10_000, "<&😀");
    const email = await submitForm({ name: long, building: long });
    const notice = await noticeOf(email);
    expect(notice.text).toContain(`<script>alert(1)</script></code><a href="https://x.example">"O'Neil" & *co*`);
    expect(notice.links).toHaveLength(1);
    const page = await (await fetch(notice.links[0])).text();
    await approve(notice);
    for (const html of [page, onlyEmailTo(email).HtmlBody]) {
      expect(html).toContain("&lt;script&gt;alert(1)");
      expect(html).not.toMatch(/<script>alert|href="https:\/\/x\.example/);
    }
    await expectOneWorkingKey(email);
    await eventually(() => expect(notice.text).toMatch(/^Approved/));
  });
});

test("with KEY_DELIVERY=link, the claimed key makes a tool call", async () => {
  await setConditions({ settings: { KEY_DELIVERY: "link" } });
  const email = await submitForm();
  await APPROVE_BY.button(await noticeOf(email));
  const [link] = /http:\S+/.exec(onlyEmailTo(email).TextBody);
  expect(await (await fetch(link)).text()).not.toMatch(KEY_SHAPE);
  await callToolAsTold((await submitPageForm(link)).replaceAll("&quot;", '"'));
  expect((await fetch(link)).status).toBe(410);
});

test("the CLI decides requests, and shows and retries an email that failed", async () => {
  const [wanted, unwanted] = [await submitForm({ name: "Eve\u001b[2J" }), await submitForm()];
  const [second, first] = (await cliJson("requests", "list", "--status", "pending")).requests;
  expect((await server.cli("requests", "show", first.id)).stdout).toContain(`Eve [2J <${wanted}>`);
  expect((await server.cli("requests", "deny", second.id)).stdout).toContain(`${unwanted} is denied`);
  expect(await server.cli("requests", "approve", second.id)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("already denied"),
  });

  postmark.fail({ with: postmarkError(406, "Inactive recipient.") });
  const { stdout } = await server.cli("requests", "approve", first.id, "--scopes", "marketplace:read");
  const [, id] = /could not be sent.*edgewicket outbox retry (\w+)/s.exec(stdout);
  expect((await server.cli("outbox", "list", "--status", "failed")).stdout).toMatch(
    new RegExp(`${id}.*Inactive recipient`),
  );
  expect((await server.cli("outbox", "retry")).code).toBe(1);
  postmark.recover();
  expect(await server.cli("outbox", "retry", id)).toMatchObject({ code: 0, stdout: `Sent ${id}.\n` });
  await expectOneWorkingKey(wanted);
});

test("the CLI checks the bot and the sender", async () => {
  expect(await server.cli("telegram", "check")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/@stand_in_bot.*another address/s),
  });
  expect((await server.cli("outbox", "test", "operator@example.com")).code).toBe(0);
  postmark.suppressed.add("operator@example.com");
  const { id } = await cliJson("outbox", "test", "operator@example.com");
  expect((await cliJson("outbox", "discard", id)).status).toBe("dropped");
});

/** Byte for byte, so that SQLite's logs and freed pages are searched too. */
function filesUnder(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1")).join("\n");
}

test("afterwards D1, KV, the logs and Telegram hold no key in the clear", async () => {
  // One more key, left waiting in the outbox.
  postmark.fail({ with: { status: 503 } });
  await APPROVE_BY.link(await noticeOf(await submitForm()));

  const places = {
    d1: filesUnder(join(state, "v3/d1")),
    kv: filesUnder(join(state, "v3/kv")),
    objects: filesUnder(join(state, "v3/do")),
    logs: server.output(),
    telegram: JSON.stringify([telegram.messages, telegram.answers]),
  };
  expect(usedKeys.length).toBeGreaterThan(0);
  // The scan can see what is there: each key's hash.
  for (const key of usedKeys) {
    for (const store of [places.d1, places.kv])
      expect(store.includes(createHash("sha256").update(key).digest("hex"))).toBe(true);
  }
  for (const [place, content] of Object.entries(places)) {
    expect(KEY_SHAPE.test(content), place).toBe(false);
    for (const key of usedKeys) expect(content.includes(key.slice(-32)), place).toBe(false);
    expect(content.includes(server.adminSecret), place).toBe(false);
  }
});
