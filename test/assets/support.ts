import { env } from "cloudflare:workers";
import { encodePath } from "../../src/platform/files/path.ts";
import { ADMIN_SECRET, intercept, testGateway } from "../support/gateway.ts";

export const ADMIN = { Authorization: `Bearer ${ADMIN_SECRET}` };
export const MIB = 1024 * 1024;

const bytesOf = (body) => (typeof body === "string" ? new TextEncoder().encode(body) : body);
export const digest = async (algorithm, body) => new Uint8Array(await crypto.subtle.digest(algorithm, bytesOf(body)));
export const sha256 = async (body) => (await digest("SHA-256", body)).toHex();

/** Bytes in which a part that is dropped, repeated or moved changes the checksum. */
export function patterned(size) {
  const words = new Uint32Array(Math.ceil(size / 4));
  for (let at = 0; at < words.length; at++) words[at] = at;
  return new Uint8Array(words.buffer, 0, size);
}

/** A body of unknown length, which breaks off with `failure` if one is given. */
export function chunked(body, failure) {
  const bytes = bytesOf(body);
  let at = 0;
  return new ReadableStream({
    pull(controller) {
      if (at < bytes.length) controller.enqueue(bytes.subarray(at, at + 700_001));
      else if (failure) controller.error(failure);
      else controller.close();
      at += 700_001;
    },
  });
}

/** A PUT as it arrives over HTTP: with a Content-Length unless it is a stream. */
export function putRequest(body, headers = {}) {
  if (body instanceof ReadableStream) return { method: "PUT", body, headers };
  return { method: "PUT", body: bytesOf(body), headers: { "Content-Length": bytesOf(body).length, ...headers } };
}

/** A gateway with a key. `calls` names each call that it makes to the bucket. */
export async function filesGateway({ bucket = {}, ...options } = {}) {
  const calls = [];
  const counted = ["get", "head", "list"].map((name) => [
    name,
    (real, ...args) => {
      calls.push(name);
      return real(...args);
    },
  ]);
  const ASSET_BUCKET = intercept(env.ASSET_BUCKET, { ...Object.fromEntries(counted), ...bucket });
  const gateway = testGateway({ ...options, env: { ASSET_BUCKET, ...options.env } });
  const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 60 } });
  const request = (path, headers = {}, method = "GET") =>
    gateway.fetch(`/assets/${path}`, { method, headers: { "X-API-Key": key, ...headers } });
  const tryPut = (path, body, headers) =>
    gateway.fetch(`/admin/api/assets/${encodePath(path)}`, putRequest(body, { ...ADMIN, ...headers }));
  return {
    ...gateway,
    key,
    calls,
    /** `path` is sent as it is spelled. */
    request,
    tryPut,
    async put(...args) {
      const response = await tryPut(...args);
      if (response.status !== 201) throw new Error(await response.text());
      return response.json();
    },
    async link(path, terms) {
      const reply = await gateway.admin("POST", "asset-links", { path, ...terms });
      if (reply.status !== 200) throw new Error(reply.text);
      return reply.body.url;
    },
  };
}

export async function textOf(response) {
  return new TextDecoder().decode(await response.bytes());
}

export async function stored(path) {
  return (await env.ASSET_BUCKET.get(path))?.text();
}
