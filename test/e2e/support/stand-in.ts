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

/** Serves a stand-in on a free loopback port. Node only, so its server is not imported until it is called. */
export async function listen({ handle }: { handle(request: Request): Promise<Response> }) {
  const loopback = await import("../sources/loopback.ts");
  const cutOff = (error: unknown) => new Response(new ReadableStream({ pull: (stream) => stream.error(error) }));
  return loopback.listen((request) => handle(request).catch(cutOff));
}
