import { ADMIN_SECRET, ORIGIN } from "../../support/gateway.ts";

let addresses = 0;

/** A browser without scripts, at an address of its own: it keeps cookies, and says where its forms come from. */
export function visitor(gateway, address = `198.51.100.${++addresses}`) {
  const cookies = new Map();

  async function send(path, init = {}) {
    const Cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await gateway.fetch(path, {
      ...init,
      redirect: "manual",
      headers: { Cookie, "CF-Connecting-IP": address, ...init.headers },
    });
    for (const cookie of response.headers.getSetCookie()) {
      const [name, value] = cookie.split(";")[0].split("=");
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    const { status, headers } = response;
    return { status, headers, location: headers.get("Location"), text: await response.text() };
  }

  const post = (path, fields = {}, headers = { Origin: ORIGIN }) =>
    send(path, { method: "POST", headers, body: fields instanceof FormData ? fields : new URLSearchParams(fields) });

  return {
    cookies,
    send,
    post,
    get: (path) => send(path),
    /** Posts a form, and resolves to the page that it leads to. */
    async submit(path, fields) {
      const reply = await post(path, fields);
      return reply.location ? send(reply.location) : reply;
    },
  };
}

export async function operator(gateway) {
  const browser = visitor(gateway);
  const { status, text } = await browser.post("/admin/sign-in", { secret: ADMIN_SECRET });
  if (status !== 303) throw new Error(`Signing in answered ${status}: ${text}`);
  return browser;
}

export function nextPage({ text }) {
  return /rel="next" href="([^"]+)"/.exec(text)?.[1].replaceAll("&amp;", "&");
}
