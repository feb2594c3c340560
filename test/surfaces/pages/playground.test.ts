import { expect, test } from "vitest";
import { LOCAL_KEY } from "../../../src/builders/keys/key-format.ts";
import { testGateway } from "../../support/gateway.ts";

const policyOf = ({ headers }) => headers.get("Content-Security-Policy").split("; ");

test("the page's scripts are served by their content, to be kept for good", async () => {
  const gateway = testGateway();
  const { text } = await gateway.send("GET", "/playground");
  const [url] = /\/scripts\/playground\.\w+\.js/.exec(text);
  const script = await gateway.send("GET", url);
  expect(script.headers.get("Content-Type")).toContain("text/javascript");
  expect(script.headers.get("Cache-Control")).toContain("immutable");
  expect((await gateway.send("GET", "/scripts/playground.000000000000.js")).status).toBe(404);
});

test("the local key is offered only on a developer's machine", async () => {
  expect((await testGateway().send("GET", "/playground")).text).not.toContain(LOCAL_KEY);
  expect((await testGateway({ env: { LOCAL_DEV: "true" } }).send("GET", "/playground")).text).toContain(LOCAL_KEY);
});

test("a widget's frame has no origin, and reaches only the origins that were declared", async () => {
  const query = new URLSearchParams([
    ["connectDomains", "https://api.example.com"],
    ["connectDomains", "*"],
    ["resourceDomains", "https://a.example; sandbox allow-same-origin"],
    ["frameDomains", "https://a.example\n"],
  ]);
  expect(policyOf(await testGateway().send("GET", `/playground/frame?${query}`))).toEqual(
    expect.arrayContaining([
      "sandbox allow-scripts allow-forms",
      "default-src 'none'",
      "script-src 'unsafe-inline'",
      "connect-src https://api.example.com",
      "frame-src 'none'",
      "frame-ancestors 'self'",
    ]),
  );
});
