// Fetches a document, in the CLI or in the gateway.
import { USER_AGENT } from "../../platform/user-agent.ts";

const MAX_REDIRECTS = 5;
const TIMEOUT_MS = 60_000;

export class DownloadError extends Error {
  readonly status?: number;

  constructor(reason: string, status?: number) {
    super(`Cannot fetch the document: ${reason}.`);
    this.status = status;
  }
}

export function isUrl(location: string | undefined): location is string {
  return /^https?:\/\//i.test(location ?? "");
}

interface Access {
  headers?: Record<string, string>;
  /** The API that the headers are for. Without it, they are for the document's own origin. */
  baseUrl?: string;
}

/** The headers go only to the API's origin, and only once it has refused a request without them. */
export async function openDocument(location: string, { headers = {}, baseUrl }: Access): Promise<Response> {
  const trusted = URL.parse(baseUrl ?? location)?.origin;
  const own = Object.entries(headers).filter(([, value]) => !/\{\w+\}/.test(value));
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const get = (url: URL, extra: [string, string][]): Promise<Response> =>
    fetch(url, {
      headers: { "User-Agent": USER_AGENT, ...Object.fromEntries(extra) },
      redirect: "manual",
      signal,
    }).catch(() => {
      // The runtime's own message can quote a header.
      throw new DownloadError(`${url.origin} ${signal.aborted ? "did not answer in time" : "cannot be reached"}`);
    });

  let url = URL.parse(location);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects += 1) {
    if (!url || !isUrl(url.href) || url.username || url.password) {
      throw new DownloadError("its address must start with https:// or http:// and hold no password");
    }
    let response = await get(url, []);
    if ([401, 403, 404].includes(response.status) && url.origin === trusted && own.length > 0) {
      await response.body?.cancel();
      response = await get(url, own);
    }
    if (response.ok) return response;
    await response.body?.cancel();
    const next = response.status >= 300 && response.status < 400 && response.headers.get("Location");
    if (!next) throw new DownloadError(`${url.origin} answered ${response.status}`, response.status);
    url = URL.parse(next, url.href);
  }
  throw new DownloadError(`it redirects more than ${MAX_REDIRECTS} times`);
}

export async function* chunksOf(response: Response, maxBytes: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    for await (const chunk of response.body ?? []) {
      size += chunk.byteLength;
      if (size > maxBytes) break;
      yield chunk;
    }
  } catch {
    throw new DownloadError("the connection was lost, or took too long");
  }
  if (size > maxBytes) throw new DownloadError(`it is over the limit of ${maxBytes / 1024 / 1024} MiB`);
}
