import type { RunningServer } from "../../e2e/support/server.ts";

let builders = 0;

/** Resolves to the reply's JSON, and throws if the request was refused. */
export async function admin({ url, adminSecret }: RunningServer, method: string, path: string, body?: object) {
  const headers = { Authorization: `Bearer ${adminSecret}` };
  const response = await fetch(`${url}/admin/api/${path}`, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/** A key for a new builder, unless `terms` names an email. `charges` resolves to the builder's amounts. */
export async function newBuilder(server: RunningServer, terms: object = {}) {
  const issued = await admin(server, "POST", "keys", {
    email: `builder${++builders}@example.com`,
    name: "Ada Example",
    ...terms,
  });
  const charges = async () =>
    (await admin(server, "GET", `charges?email=${issued.email}`)).charges.map(({ amount_cents }) => amount_cents);
  return { ...issued, charges };
}
