// A reply whose length is declared is read whole, and any other piece by piece. Both must give the same.
import { describe, expect, test } from "vitest";
import { textOf } from "../../support/tools.ts";
import { TOKEN } from "../support.ts";
import { before, server } from "./support.ts";

function whole(text, type) {
  const length = String(new TextEncoder().encode(text).length);
  return new Response(text, { headers: { "Content-Type": type, "Content-Length": length } });
}

function byteByByte(text, type) {
  const bytes = [...new TextEncoder().encode(text)].map((byte) => Uint8Array.of(byte));
  return new Response(ReadableStream.from(bytes), { headers: { "Content-Type": type } });
}

const FORMS = {
  "whole JSON": (json) => whole(json, "application/json"),
  "whole JSON after a byte order mark": (json) => whole(`\uFEFF${json}`, "application/json"),
  "JSON in pieces": (json) => byteByByte(json, "application/json"),
  "a whole stream": (json) => whole(`id: 1\ndata:\n\ndata: ${json}\n\n`, "text/event-stream"),
  "a whole stream after a byte order mark": (json) => whole(`\uFEFFdata: ${json}\n\n`, "text/event-stream"),
  "a stream in pieces": (json) => byteByByte(`id: 1\ndata:\n\ndata: ${json}\n\n`, "text/event-stream"),
};

describe.for(Object.keys(FORMS))("%s", (form) => {
  test("keeps its characters, and no spelling of a secret", async () => {
    const upstream = server({
      "tools/call": ({ arguments: { spelt } }, _session, id) =>
        FORMS[form](
          `{"jsonrpc":"2.0","id":"${id}","result":{"content":[{"type":"text","text":"予約 \\"${spelt}\\""}]}}`,
        ),
    });
    const gateway = await before(upstream, { headers: { Authorization: "Bearer {env.TOKEN}" } });
    for (const spelt of [TOKEN, TOKEN.replace("/", "\\/"), TOKEN.replace("s", "\\u0073")])
      expect(textOf(await gateway.use("up__go", { spelt }))).toBe('予約 "[secret]"');
  });
});
