// What the stand-ins for Telegram and Postmark share. Each is a plain fetch handler, so that it can be put on a
// loopback port (`listen`) or called from inside workerd (test/messaging/services.ts).

/** A reply to give instead of the real one, or `"drop"` to end the connection, or `"hang"` to say nothing. */
type Misbehaviour = "drop" | "hang" | { status: number; body?: unknown; headers?: Record<string, string> };

export interface Fault {
  with: Misbehaviour;
  /** The call takes effect, and only its reply is lost. */
  after?: boolean;
  /** Only calls whose path ends so. */
  on?: string;
  /** By default, until `recover`. */
  times?: number;
}

export function standIn(answer: (request: Request) => Promise<Response>) {
  let faults: Fault[] = [];
  /** The last part of each call's path, refused or not. */
  const calls: string[] = [];
  return {
    calls,
    fail: (fault: Fault) => void faults.push({ times: Number.POSITIVE_INFINITY, ...fault }),
    recover() {
      faults = [];
    },
    async handle(request: Request): Promise<Response> {
      const path = new URL(request.url).pathname;
      calls.push(path.slice(path.lastIndexOf("/") + 1));
      const fault = faults.find(({ on = "", times }) => times > 0 && path.endsWith(on));
      if (!fault) return answer(request);
      fault.times--;
      if (fault.after) await answer(request);
      if (fault.with === "hang" && !request.signal.aborted) {
        await new Promise((resolve) => request.signal.addEventListener("abort", resolve));
      }
      if (typeof fault.with === "string") throw new Error(`Lost the connection to ${request.url}`);
      const { body = "<html>Bad gateway</html>", ...init } = fault.with;
      return typeof body === "string" ? new Response(body, init) : Response.json(body, init);
    },
  };
}

/** Serves a stand-in on a free loopback port. Node only. */
export async function listen({ handle }: { handle(request: Request): Promise<Response> }) {
  const { createServer } = await import("node:http");
  const { buffer } = await import("node:stream/consumers");
  const server = createServer(async (incoming, outgoing) => {
    const gone = new AbortController();
    outgoing.on("close", () => gone.abort());
    try {
      const { method, headers } = incoming;
      const body = method === "GET" ? undefined : await buffer(incoming);
      const reply = await handle(new Request(url + incoming.url, { method, headers, body, signal: gone.signal }));
      outgoing.writeHead(reply.status, Object.fromEntries(reply.headers)).end(await reply.text());
    } catch {
      outgoing.destroy();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
