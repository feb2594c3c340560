import { describe, expect, test } from "vitest";
import { failure } from "../../support/tools.ts";
import { body, object, parameter, ref, serveOne, text, texts } from "./support.ts";

const FORM = "application/x-www-form-urlencoded";
const PNG = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 255);
const binary = { type: "string", format: "binary" };
const taking = (requestBody, rest) => serveOne({ requestBody }, rest);
const labelled = ({ headers, body }) => [headers["content-type"], body];

test("a form follows each field's encoding", async () => {
  const encoding = {
    codes: { explode: false },
    spec: { contentType: "application/json" },
    with: { style: "deepObject", explode: true },
    size: { style: "form" },
  };
  const schema = object({ codes: texts, spec: {}, with: texts, size: {}, tags: texts, where: {} });
  const { sent } = await taking(body(schema, FORM, { encoding }));
  const list = ["x", "y"];
  const request = await sent({
    codes: list,
    spec: { w: 2 },
    with: list,
    size: { h: 1 },
    tags: list,
    where: { a: ["s"] },
  });
  expect(decodeURIComponent(request.body)).toBe(
    'codes=x,y&spec={"w":2}&with[0]=x&with[1]=y&h=1&tags=x&tags=y&where[a][0]=s',
  );
});

describe("a patch is labelled by its shape", () => {
  const [PATCH, MERGE] = ["application/json-patch+json", "application/merge-patch+json"];
  const steps = [{ op: "remove", path: "/size" }];
  const crate = object({ size: { type: "integer" } }, ["size"]);

  test.for([
    [{ [PATCH]: { schema: { type: "object" } }, [MERGE]: { schema: { type: "object" } } }, { body: { size: 2 } }],
    [{ [PATCH]: { schema: { type: "array" } }, [MERGE]: { schema: crate } }, { body: { size: 2 } }],
    [{ [PATCH]: { schema: crate }, [MERGE]: { schema: crate } }, { size: 2 }],
  ])("%#", async ([content, args]) => {
    const { sent } = await taking({ required: true, content }, { method: "patch" });
    expect(labelled(await sent(args))).toEqual([MERGE, '{"size":2}']);
    expect(labelled(await sent({ body: steps }))).toEqual([PATCH, JSON.stringify(steps)]);
  });

  test("unless a framework lists JSON Patch for every body", async () => {
    const { sent } = await taking({ content: { [PATCH]: { schema: texts }, "application/json": { schema: texts } } });
    expect(labelled(await sent({ body: ["a"] }))).toEqual(["application/json", '["a"]']);
  });
});

describe("a line-delimited body", () => {
  const [TYPE, LINES] = ["application/x-ndjson", '{"n":1}\n{"n":2}\n'];
  const line = object({ n: { type: "integer" } }, ["n"]);

  test.for([[text], [{ type: "array", items: line }], [line], [undefined]])(
    "described as %j is the text as given",
    async ([schema]) => {
      expect(labelled(await (await taking(body(schema, TYPE))).sent({ body: LINES }))).toEqual([TYPE, LINES]);
    },
  );

  test("has a line for each item of a list", async () => {
    const { sent } = await taking(body({ type: "array", items: line }, TYPE));
    expect((await sent({ body: [{ n: 1 }, { n: 2 }] })).body).toBe(LINES);
  });

  test("keeps a 64-bit integer a number where the document describes one line", async () => {
    const { sent } = await taking(body(object({ n: { type: "integer", format: "int64" }, code: text }), TYPE));
    const request = await sent({ body: [{ n: "9007199254740993", code: "7" }] });
    expect(request.body).toBe('{"n":9007199254740993,"code":"7"}\n');
  });
});

test("a text is sent in the declared charset, or refused", async () => {
  const latin = await taking(body(text, "text/xml; charset=ISO-8859-1"));
  expect((await latin.sent({ body: "é!" })).bytes).toEqual(Uint8Array.of(0xe9, 0x21));
  await expect(latin.sent({ body: "日" })).rejects.toThrow("ISO-8859-1, in which 日 cannot be sent");
  const ascii = await taking(body(text, "text/plain; charset=us-ascii"));
  await expect(ascii.sent({ body: "é" })).rejects.toThrow("cannot be sent");
});

test("a sentence is not taken for base64, and wrapped base64 is", async () => {
  const { sent } = await taking(body(binary, "application/octet-stream"));
  await expect(sent({ body: "hello world" })).rejects.toThrow("must be given in base64");
  expect((await sent({ body: "aGVs \r\n  bG8=\n" })).body).toBe("hello");
});

describe("a multipart body", () => {
  const fields = {
    label: text,
    tags: texts,
    spec: { type: "object" },
    photo: binary,
    scans: { type: "array", items: binary },
  };
  const upload = () =>
    taking(body(object(fields), "multipart/form-data", { encoding: { label: { contentType: "text/markdown" } } }));

  test("has a part for each field, and files from base64", async () => {
    const scans = [{ data: "aGk=", filename: 'a"b.txt', content_type: "text/plain" }];
    const request = await (await upload()).sent({
      label: "é\n",
      tags: ["a", "b"],
      spec: { w: 2 },
      photo: PNG.toBase64(),
      scans,
    });
    const form = await new Response(request.bytes, { headers: request.headers }).formData();
    expect([form.get("label"), form.getAll("tags"), form.get("spec")]).toEqual(["é\n", ["a", "b"], '{"w":2}']);
    expect(request.body).toMatch(
      /"label"\r\nContent-Type: text\/markdown\r\n.*"spec"\r\nContent-Type: application\/json\r\n/s,
    );
    const photo = form.get("photo");
    expect([photo.name, photo.type, await photo.bytes()]).toEqual(["photo.png", "image/png", PNG]);
    expect(request.body).toContain('name="scans"; filename="a%22b.txt"\r\nContent-Type: text/plain\r\n\r\nhi\r\n');
  });

  test.for([
    [{ photo: "not base64!" }, "photo must be given in base64"],
    [{ photo: { data: "aGk=", content_type: "a/b\r\nX: y" } }, "content_type must be a media type"],
  ])("refuses %j", async ([args, cause]) => {
    expect(failure(await (await upload()).call(args))).toContain(cause);
  });

  test("keeps text as text where a field takes either, and keeps its boundary under the operator's type", async () => {
    const options = { headers: { "Content-Type": "application/json" } };
    const { sent } = await taking(body(object({ photo: { oneOf: [binary, text] } }), "multipart/form-data"), {
      options,
    });
    const request = await sent({ photo: "abcd" });
    expect((await new Response(request.bytes, { headers: request.headers }).formData()).get("photo")).toBe("abcd");
  });
});

describe("a raw body", () => {
  test.for([
    [["application/octet-stream"], {}, "application/octet-stream"],
    [["image/png"], {}, "image/png"],
    [["image/jpeg", "image/png"], {}, "image/png"],
    [["image/*"], { content_type: "image/apng" }, "image/apng"],
    [["*/*"], {}, "image/png"],
  ])("of %j is bytes from base64", async ([types, args, type]) => {
    const { sent } = await taking({ content: Object.fromEntries(types.map((one) => [one, { schema: binary }])) });
    const { headers, bytes } = await sent({ body: PNG.toBase64(), ...args });
    expect([headers["content-type"], bytes]).toEqual([type, PNG]);
  });

  test("whose type cannot be told asks for it", async () => {
    expect(failure(await (await taking(body(binary, "image/*"))).call({ body: "aGk=" }))).toContain(
      "Give content_type",
    );
  });

  test("of XML is text", async () => {
    const { sent } = await taking(body(object({ a: text }), "application/xml"));
    expect(labelled(await sent({ body: "<a>é</a>" }))).toEqual(["application/xml", "<a>é</a>"]);
  });
});

test("an optional body is left out, and needs its required members once it has any", async () => {
  const { sent, call, schema } = await taking({
    ...body(object({ reason: text, note: text }, ["reason"])),
    required: false,
  });
  expect(schema.required).toBeUndefined();
  expect(labelled(await sent({}))).toEqual([undefined, ""]);
  expect(failure(await call({ note: "a" }))).toContain("also needs reason");
  expect((await sent({ reason: "a" })).body).toBe('{"reason":"a"}');
});

test("a fixed value has its field's type", async () => {
  const fields = { depot: { type: "integer", nullable: true }, live: { type: "boolean" }, code: text };
  const { sent } = await taking(body(object(fields)), {
    options: { fixed: { depot: "12", live: "true", code: "12" } },
  });
  expect((await sent({})).body).toBe('{"depot":12,"live":true,"code":"12"}');
});

describe("an open body", () => {
  const base = object({ kind: text, tenant: text });

  test.for([
    { ...base, discriminator: { propertyName: "kind" }, additionalProperties: false },
    { ...base, patternProperties: { "^l": text }, additionalProperties: false },
    { ...base, required: ["lid"] },
  ])("takes the field that it does not list: %#", async (schema) => {
    const { sent } = await taking(body(ref("Crate")), { schemas: { Crate: schema } });
    expect(JSON.parse((await sent({ kind: "box", lid: "flat" })).body)).toEqual({ kind: "box", lid: "flat" });
  });

  test("takes neither a parameter nor a fixed field", async () => {
    const requestBody = body({ ...base, discriminator: { propertyName: "kind" } });
    const { sent } = await serveOne(
      { requestBody, parameters: [parameter("q", "query")] },
      { options: { fixed: { tenant: "ours" } } },
    );
    expect((await sent({ q: "a", Tenant: "theirs", tenant: "theirs" })).body).toBe('{"tenant":"ours"}');
  });
});

test("a readOnly field is not required by a choice beside it", async () => {
  const oneOf = [{ required: ["id", "a"] }, { required: ["id", "b"] }];
  const { sent, call } = await taking(
    body({ ...object({ id: { ...text, readOnly: true }, a: text, b: text }), oneOf }),
  );
  expect((await sent({ body: { a: "1" } })).body).toBe('{"a":"1"}');
  expect(failure(await call({ body: {} }))).toContain('"a"');
});

describe("a large schema", () => {
  const wordy = (name) => [
    name,
    { ...object({ inner: { ...text, description: "x".repeat(900) } }), description: "y".repeat(900) },
  ];
  const many = object(Object.fromEntries(Array.from({ length: 30 }, (_, index) => wordy(`f${index}`))));
  const schemas = { Paint: object({ colour: { enum: ["red"] } }), Painted: { allOf: [ref("Paint")] }, Many: many };

  test("keeps its inherited fields and their rules, and loses descriptions", async () => {
    const { sent, call, schema } = await taking(body(ref("Crate")), {
      schemas: { ...schemas, Crate: { allOf: [ref("Painted"), many] } },
    });
    expect(JSON.stringify(schema).length).toBeLessThan(16_000);
    expect((await sent({ colour: "red", f1: { inner: 7 } })).body).toBe('{"f1":{"inner":"7"},"colour":"red"}');
    expect(failure(await call({ colour: "blue" }))).toContain("colour");
  });

  test("whose fields are all inherited stays the one argument that callers know", async () => {
    const { schema } = await taking(body(ref("Crate")), {
      schemas: { ...schemas, Crate: { allOf: [ref("Painted"), ref("Many")] } },
    });
    expect(Object.keys(schema.properties)).toEqual(["body"]);
    expect(schema.properties.body.properties).toHaveProperty("colour");
  });
});
