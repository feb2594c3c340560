// A method's result stays JSON text from where it is made, so that a large one is never parsed or written twice.
import { type JsonObject, stringifyJson } from "../../platform/json.ts";

export interface Result {
  /** The JSON of an object, without its braces. */
  members: string;
  meta?: JsonObject;
  isInputRequired?: boolean;
}

export function resultOf(fields: object): Result {
  return { members: stringifyJson(fields).slice(1, -1) };
}
