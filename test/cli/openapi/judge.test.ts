// The judge of `npm run check:openapi` must be able to fail.
import { expect, test } from "vitest";
import { Judge } from "../../../scripts/check-openapi/judge.ts";
import { operationsOf } from "../../../scripts/check-openapi/operations.ts";
import { Validator } from "../../../scripts/check-openapi/validator.ts";

const parameters = [
  { name: "m", in: "path", style: "matrix" },
  { name: "with", in: "query", style: "deepObject" },
];
const schema = { properties: { id: { type: "integer" } } };
const document = {
  paths: { "/{m}": { put: { parameters, requestBody: { content: { "application/json": { schema } } } } } },
};
const [operation] = operationsOf(document);
const values = {
  parameters: new Map(operation.parameters.map((parameter) => [parameter, ["a", "b"]])),
  body: { id: 9007199254740993n },
};
const RIGHT = { url: "/;m=a,b?with[0]=a&with[1]=b", type: "application/json", body: '{"id":9007199254740993}' };

function judged(change) {
  const { url, type, body } = { ...RIGHT, ...change };
  const request = { method: "PUT", url, headers: { "content-type": type }, body: Buffer.from(body) };
  return new Judge(operation, new Validator(document)).check(request, values);
}

test("a right request passes", () => expect(judged({})).resolves.toBeUndefined());

test.for([
  [{ url: "/;m=a%2Cb?with[0]=a&with[1]=b" }, "path:"],
  [{ url: "/;m=a,b?with=a&with=b" }, "query:"],
  [{ type: "text/plain" }, "not a declared body type"],
  [{ body: '{"id":9007199254740992}' }, "9007199254740992"],
  [{ body: '{"id":"9007199254740993"}' }, "must be integer"],
])("%j fails", ([change, cause]) => expect(judged(change)).rejects.toThrow(cause));
