import { expect, onTestFinished, test, vi } from "vitest";
import { AdminClient } from "../../../src/cli/admin-client.ts";
import { waitUntilUp } from "../../../src/cli/deploy/wait.ts";
import { startDns } from "../../e2e/support/cloudflare-dns.ts";

const [zone, hostname] = ["gateway.test", "mcp.gateway.test"];
const version = (id) => () => Response.json({ version_id: id });

/** `fetch` finds the gateway through the stand-in's resolver, and then gets each of `replies` in turn. */
async function network({ denials = 0, replies = [version("new")], nameServerIsUp = true } = {}) {
  const dns = await startDns({ zone, hostname, denials });
  if (!nameServerIsUp) await dns.stopNameServer();
  const fetch = vi.spyOn(globalThis, "fetch").mockImplementation(async (url, { headers }) => {
    if (!dns.resolve(url.hostname)) {
      throw new TypeError("fetch failed", {
        cause: Object.assign(new Error("getaddrinfo ENOTFOUND"), { code: "ENOTFOUND" }),
      });
    }
    if (headers?.Authorization) return (replies.length > 1 ? replies.shift() : replies[0])();
    return new Response(null, { status: 401, headers: { "WWW-Authenticate": 'Bearer realm="edgewicket"' } });
  });
  onTestFinished(async () => {
    fetch.mockRestore();
    await Promise.all([dns.stopResolver(), nameServerIsUp && dns.stopNameServer()]);
  });
  const said = [];
  const admin = new AdminClient(new URL(`https://${hostname}`), "secret");
  const wait = (seconds = 100) =>
    waitUntilUp(admin, { ...dns.options, zone, versionId: "new", seconds, pollMs: 1, say: (text) => said.push(text) });
  return { dns, fetch, said, wait };
}

test("a new name is not looked up through the resolver until its record exists", async () => {
  const { dns, said, wait } = await network({ denials: 3 });
  await wait();
  expect(said).toEqual([`Not yet: The name servers of ${zone} have no record of ${hostname}.`]);
  expect(dns.cachedMisses.size).toBe(0);
});

test("a record that does not come is named, and nothing is fetched", async () => {
  const { fetch, wait } = await network({ denials: Number.POSITIVE_INFINITY });
  await expect(wait(0)).rejects.toThrow(/no record of.*negative caching/);
  expect(fetch).not.toHaveBeenCalled();
});

test("a miss that the resolver had already cached is named as the cause", async () => {
  const { dns, wait } = await network({ denials: 1 });
  dns.resolve(hostname);
  await expect(wait(0)).rejects.toThrow(/Cannot reach.*30 minutes \(negative caching\)/);
});

test("name servers that cannot be reached do not hold a deploy up", async () => {
  const { said, wait } = await network({ nameServerIsUp: false });
  await wait();
  expect(said).toEqual([]);
});

test("neither 0.1.0 nor a later earlier version passes for the new one", async () => {
  const replies = [() => Response.json({ error: "Not found." }, { status: 404 }), version("old"), version("new")];
  const { said, wait } = await network({ replies });
  await wait();
  expect([replies.length, said]).toEqual([1, ["Not yet: An earlier version answers, not new."]]);
  expect(globalThis.fetch).toHaveBeenCalledTimes(6);
});

test("a new version that Cloudflare stops is reported with the cause", async () => {
  const { wait } = await network({ replies: [() => new Response("error code: 1102", { status: 503 })] });
  await expect(wait(0)).rejects.toThrow(/not answering.*CPU time/);
});
