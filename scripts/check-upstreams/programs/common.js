import { createServer } from "node:http";
import { Readable } from "node:stream";

export const port = Number(process.env.PORT);
export const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
export const picture = () => ({ content: [{ type: "image", data: PIXEL, mimeType: "image/png" }] });
export const essay = (lines) => 'She said "yes" to it.\n'.repeat(lines);
export const text = (value) => ({ type: "text", text: value });

/** Serves a handler that takes a `Request`. */
export function serve(handler) {
  createServer(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const body = method === "POST" ? Buffer.concat(await incoming.toArray()) : undefined;
    const response = await handler(new Request(`http://${headers.host}${url}`, { method, headers, body }));
    outgoing.writeHead(response?.status ?? 404, Object.fromEntries(response?.headers ?? []));
    Readable.from(response?.body ?? []).pipe(outgoing);
  }).listen(port);
}
