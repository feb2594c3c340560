// Puts a question in MCP's form, and checks the client's answer.
import {
  type CreateMessageResult,
  type ElicitRequestFormParams,
  fromJsonSchema,
  type InputRequest,
  inputRequired,
  inputResponse,
  isSpecType,
  type Root,
} from "@modelcontextprotocol/server";
import { describeIssues } from "../platform/errors.ts";
import type { JsonObject } from "../platform/json.ts";
import { ToolError } from "./errors.ts";
import type { Schema } from "./schema.ts";

export type Answer<Content> = { action: "accept"; content: Content } | { action: "decline" | "cancel" };
export type FormSchema = ElicitRequestFormParams["requestedSchema"];
type Form<Content> = Schema<unknown, Content> | FormSchema;

export function formRequest(message: string, form: Form<unknown>): InputRequest {
  return inputRequired.elicit({ message, requestedSchema: form });
}

export async function formAnswer<Content>(reply: unknown, form: Form<Content>): Promise<Answer<Content>> {
  const answer = inputResponse({ reply }, "reply");
  if (answer.kind !== "elicit") throw new ToolError("The client's reply is not an answer to the question.");
  if (answer.action !== "accept") return { action: answer.action };
  const schema = isSchema(form) ? form : fromJsonSchema<Content>(form as JsonObject);
  const checked = await schema["~standard"].validate(answer.content ?? {});
  if (checked.issues) throw new ToolError(`The answer does not fit the question. ${describeIssues(checked)}`);
  return { action: "accept", content: checked.value };
}

export function modelMessage(reply: unknown): CreateMessageResult {
  if (!isSpecType.CreateMessageResult(reply)) throw new ToolError("The client's reply is not a model's message.");
  return reply;
}

export function rootsIn(reply: unknown): Root[] {
  if (!isSpecType.ListRootsResult(reply)) throw new ToolError("The client's reply is not a list of roots.");
  return reply.roots;
}

function isSchema<Content>(form: Form<Content>): form is Schema<unknown, Content> {
  return "~standard" in form;
}
