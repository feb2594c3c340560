// A closed-loop load on kept-alive connections, in which every reply is checked.
import { Agent, type IncomingHttpHeaders, request } from "node:http";

export const CONNECTIONS = 8;

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

export interface Call {
  worker: string;
  /** POST, unless given. */
  method?: string;
  path: string;
  headers: Record<string, string>;
  body: string;
}

export interface CheckedCall extends Call {
  /** Throws if the reply is wrong. */
  check(reply: Reply): void;
}

export interface Load {
  calls: number;
  /** How long each took, in ms. */
  times: number[];
}

// workerd closes a connection that has been idle for 15 seconds, so they are dropped well before that.
const agent = new Agent({ keepAlive: true, timeout: 2000 });

export function send(url: URL, call: Call): Promise<Reply> {
  const { worker, method = "POST", path, headers, body } = call;
  return new Promise((resolve, reject) => {
    const options = {
      method,
      path,
      agent,
      headers: { Host: `${worker}.bench`, "Content-Type": "application/json", ...headers },
    };
    const sent = request(url, options, (response) => {
      const chunks: Buffer[] = [];
      response
        .on("data", (chunk: Buffer) => chunks.push(chunk))
        .on("error", reject)
        .on("end", () =>
          resolve({
            status: response.statusCode ?? 0,
            headers: response.headers,
            text: Buffer.concat(chunks).toString(),
          }),
        );
    })
      .on("error", (error: NodeJS.ErrnoException) => {
        // While this process is held up, as by a build, no timer runs to drop a connection in time.
        if (sent.reusedSocket && error.code === "ECONNRESET") resolve(send(url, call));
        else reject(error);
      })
      .end(body);
  });
}

export async function applyLoad(url: URL, next: () => CheckedCall, seconds: number): Promise<Load> {
  const times: number[] = [];
  const startedAt = performance.now();
  const connection = async (): Promise<void> => {
    while (performance.now() - startedAt < seconds * 1000) {
      const call = next();
      const sentAt = performance.now();
      const reply = await send(url, call);
      times.push(performance.now() - sentAt);
      call.check(reply);
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return { calls: times.length, times };
}

/** Resolves to the bytes received, and how long they took. */
export function download(url: URL, worker: string, path: string, key: string): Promise<{ bytes: number; ms: number }> {
  const startedAt = performance.now();
  return new Promise((resolve, reject) => {
    request(url, { path, agent, headers: { Host: `${worker}.bench`, Authorization: `Bearer ${key}` } }, (response) => {
      let bytes = 0;
      response
        .on("data", (chunk: Buffer) => {
          bytes += chunk.length;
        })
        .on("error", reject)
        .on("end", () => resolve({ bytes, ms: performance.now() - startedAt }));
    })
      .on("error", reject)
      .end();
  });
}

/** Goes round the items for ever, keeping its place from one load to the next. */
export function cycle<T>(items: readonly T[]): () => T {
  let position = 0;
  return () => items[position++ % items.length] as T;
}
