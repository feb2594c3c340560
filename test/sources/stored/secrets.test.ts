import { expect, onTestFinished, test, vi } from "vitest";
import { ADMIN_SECRET, testGateway } from "../../support/gateway.ts";
import { failure } from "../../support/tools.ts";
import { listing, OBJECT, server } from "../upstream/support.ts";
import { API, isolate, operation, outside, petsDocument, storedRows, TOKEN } from "./support.ts";

const headers = { Authorization: `Bearer ${TOKEN}` };
const withToken = (seen) => seen.filter((request) => JSON.stringify(request).includes(TOKEN)).map(({ url }) => url);

test.for([
  ["Authorization", `Bearer ${TOKEN}`],
  ["X-Key", TOKEN],
  ["Cookie", `theme=dark; sid=${TOKEN}`],
  ["X-Key", `{builder_id} ${TOKEN}`],
])("the header %s: %s is sent, and is in no result, error, listing, log or row", async ([name, value]) => {
  const logged = [];
  for (const level of ["log", "error", "warn"])
    vi.spyOn(console, level).mockImplementation((...line) => logged.push(line));
  onTestFinished(() => vi.restoreAllMocks());
  const seen = outside(({ url }) =>
    Response.json({ echo: TOKEN, type: "application/json" }, { status: url.endsWith("/1") ? 403 : 200 }),
  );
  const gateway = await isolate();
  const shown = [await gateway.add({ headers: { [name]: value, Accept: "application/json" } })];
  expect((await gateway.use("pets__listPets")).structuredContent).toEqual({
    echo: "[secret]",
    type: "application/json",
  });
  expect(seen[0].headers[name.toLowerCase()].replace(/^bld_\w+/, "{builder_id}")).toBe(value);
  shown.push(failure(await gateway.use("pets__getPet", { id: 1 })), await gateway.list());
  shown.push(await gateway.admin("PATCH", "sources/pets", { headers: { [name]: `${value}\nmore` } }));
  shown.push(await gateway.admin("PATCH", "sources/pets", { headers: { [name]: value } }));
  for (const path of ["sources", "sources/pets", "audit"]) shown.push(await gateway.admin("GET", path));
  expect(JSON.stringify([shown, logged, await storedRows()])).not.toContain(TOKEN);
});

test("an MCP server's key stays sealed, even in its URL", async () => {
  const tools = listing({
    name: "go",
    description: `Key ${TOKEN}`,
    inputSchema: OBJECT,
    annotations: { readOnlyHint: true },
  });
  const seen = outside(server(tools));
  const gateway = await isolate();
  const added = await gateway.add({ mcp: `${API}/mcp?key=${TOKEN}&v=2` });
  expect((await gateway.use("pets__go")).isError).toBeUndefined();
  expect(seen.at(-1).url).toBe(`${API}/mcp?key=${TOKEN}&v=2`);
  expect(JSON.stringify([added, await gateway.list(), await storedRows()])).not.toContain(TOKEN);
});

test("no server, reference or redirect takes the headers to another origin", async () => {
  const other = "https://other.example";
  const seen = outside(({ url }) =>
    url.startsWith(API) ? Response.redirect(`${other}/file`, 302) : Response.json({}),
  );
  const gateway = await isolate();
  const document = petsDocument({
    "/a": { get: operation("elsewhere", { servers: [{ url: other }] }) },
    "/b": { get: operation("referring", { parameters: [{ $ref: `${other}/p.json` }] }) },
  });
  const { skipped } = (await gateway.add({ document, headers })).body;
  expect(skipped.map(({ id }) => id).sort()).toEqual(["elsewhere", "referring"]);
  await gateway.use("pets__listPets");
  expect(seen).toHaveLength(1);
  await gateway.admin("PATCH", "sources/pets", { follow_redirects: [other] });
  await gateway.use("pets__listPets");
  expect(seen.at(-1).url).toBe(`${other}/file`);
  expect(withToken(seen)).toEqual([`${API}/v1/pets`, `${API}/v1/pets`]);
  expect((await gateway.admin("PATCH", "sources/pets", { base_url: other })).body.error).toContain("another origin");
});

test("a document's host neither gets the headers nor chooses who does", async () => {
  let document = petsDocument();
  const seen = outside(({ url }) => Response.json(url.startsWith("https://docs.") ? document : {}));
  const gateway = await isolate();
  const given = { openapi: "https://docs.example/api.json", headers };
  expect((await gateway.add(given)).body.error).toContain(`--base-url ${API}/v1`);
  await gateway.add({ ...given, base_url: `${API}/v1` });
  document = petsDocument({ "/new": { get: operation("fresh") } }, { servers: [{ url: "https://other.example" }] });
  await gateway.admin("POST", "sources/pets/refresh");
  await gateway.admin("POST", "sources/pets/accept");
  await gateway.use("pets__fresh");
  expect(withToken(seen)).toEqual([`${API}/v1/new`]);
});

test("a document behind the API's own sign-in is fetched with the headers, which do not follow its redirect", async () => {
  const seen = outside((request) => {
    if (!request.url.startsWith(API)) return Response.json(petsDocument({}, { servers: [{ url: "/v1" }] }));
    return request.headers.has("Authorization")
      ? Response.redirect("https://cdn.example/a", 302)
      : new Response("", { status: 401 });
  });
  const added = await (await isolate()).add({ openapi: `${API}/api.json`, headers });
  expect(added.body).toMatchObject({ tools: 2, url: `${API}/v1` });
  expect(withToken(seen)).toEqual([`${API}/api.json`]);
});

test("under another ADMIN_SECRET a call says why it fails, and the cron seals the headers afresh", async () => {
  const seen = outside();
  const first = await isolate();
  await first.add({ headers });
  const changed = { ADMIN_SECRET: "another-admin-secret-0123456789abcdef" };
  const call = () => testGateway({ env: changed }).call(first.key, "pets__listPets", {});
  expect(failure(await call())).toContain("ADMIN_SECRET_PREVIOUS");
  expect(seen).toEqual([]);
  await testGateway({ env: { ...changed, ADMIN_SECRET_PREVIOUS: ADMIN_SECRET } }).cron();
  await call();
  expect(seen[0].headers.authorization).toBe(headers.Authorization);
});

test("{credential} is each builder's own, and goes when the source does", async () => {
  const seen = outside();
  const gateway = await isolate();
  await gateway.add({ headers: { Authorization: "Bearer {credential}" }, price_cents: 2 });
  expect(failure(await gateway.use("pets__listPets"))).toContain("/account");
  await gateway.admin("PUT", `builders/${gateway.email}/credentials/pets`, { value: TOKEN });
  await gateway.use("pets__listPets");
  expect(seen.map((request) => request.headers.authorization)).toEqual([headers.Authorization]);
  await gateway.admin("DELETE", "sources/pets");
  await gateway.add({ headers: { Authorization: "Bearer {credential}" } });
  expect(failure(await gateway.use("pets__listPets"))).toContain("/account");
});

test("a server that lists nothing without a credential gets its tools once the operator gives one", async () => {
  const upstream = server();
  outside((request) =>
    request.headers.get("X-Key") === TOKEN ? upstream(request) : new Response("", { status: 401 }),
  );
  const gateway = await isolate();
  const added = await gateway.add({ mcp: `${API}/mcp`, headers: { "X-Key": "{credential}" }, writes: true });
  expect(added.body).toMatchObject({ tools: 0, warning: expect.stringContaining("PUT /admin/api/credentials/pets") });
  await gateway.admin("PUT", "credentials/pets", { value: TOKEN });
  await gateway.admin("POST", "sources/pets/refresh");
  await gateway.admin("POST", "sources/pets/accept");
  expect(await gateway.names()).toEqual(["pets__go"]);
});

test("a server that needs a sign-in asks for that, and not for a value", async () => {
  outside(() => new Response("", { status: 401 }));
  const { body } = await (await isolate()).add({ mcp: `${API}/mcp`, oauth: "shared" });
  expect(body.warning).toContain("Sign the gateway in, then run: edgewicket sources refresh pets");
});

test("the advice for an operation on another server leads to a source with only that operation", async () => {
  const seen = outside();
  const gateway = await isolate();
  const files = "https://files.example/v2";
  const document = petsDocument({ "/photo": { get: { operationId: "getPhoto", servers: [{ url: files }] } } });
  const { body } = await gateway.add({ document });
  expect(body.skipped).toEqual([{ id: "getPhoto", reason: expect.stringContaining("--allow and that --base-url") }]);
  await gateway.add({ name: "files", document, allow: ["getPhoto"], base_url: files });
  expect(await gateway.names("/mcp/files")).toEqual(["files__getPhoto"]);
  await gateway.use("files__getPhoto");
  expect(seen.map(({ url }) => url)).toEqual([`${files}/photo`]);
});
