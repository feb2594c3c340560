// A zone's name server and a caching resolver, both on loopback. Only A and NS questions are answered (RFC 1035).
import { createSocket } from "node:dgram";
import { once } from "node:events";

const [A, NS] = [1, 2];
const NXDOMAIN = 3;

const encodeName = (name) =>
  Buffer.concat([...name.split(".").map((label) => Buffer.from([label.length, ...Buffer.from(label)])), Buffer.of(0)]);

/** `lookUp` gives a record's data, or undefined if there is no such name. */
async function serve(lookUp) {
  const socket = createSocket("udp4");
  socket.on("message", (query, { port, address }) => {
    const labels = [];
    let at = 12;
    for (; query[at] > 0; at += query[at] + 1) labels.push(query.toString("latin1", at + 1, at + 1 + query[at]));
    const type = query.readUInt16BE(at + 1);
    const data = lookUp(labels.join(".").toLowerCase(), type);
    const header = Buffer.of(
      query[0],
      query[1],
      0x85,
      data ? 0x80 : 0x80 | NXDOMAIN,
      0,
      1,
      0,
      data ? 1 : 0,
      0,
      0,
      0,
      0,
    );
    const answer = data ? [Buffer.of(0xc0, 12, 0, type, 0, 1, 0, 0, 0, 0, 0, data.length), data] : [];
    socket.send(Buffer.concat([header, query.subarray(12, at + 5), ...answer]), port, address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return socket;
}

/** `hostname` gets its record once the name server has denied it `denials` times. */
export async function startDns({ zone, hostname, denials }) {
  let denied = 0;
  const inZone = (name, type) => {
    if (name === zone && type === NS) return encodeName(`ns.${zone}`);
    const exists = name === `ns.${zone}` || (name === hostname && denied++ >= denials);
    return exists && type === A ? Buffer.of(127, 0, 0, 1) : undefined;
  };
  /** The names that the resolver will go on denying. */
  const cachedMisses = new Set();
  const resolve = (name, type = A) => {
    const data = cachedMisses.has(name) ? undefined : inZone(name, type);
    if (!data) cachedMisses.add(name);
    return data;
  };
  const [nameServer, resolver] = await Promise.all([serve(inZone), serve(resolve)]);
  return {
    resolve,
    cachedMisses,
    options: { resolvers: [`127.0.0.1:${resolver.address().port}`], nameServerPort: nameServer.address().port },
    stopNameServer: () => once(nameServer.close(), "close"),
    stopResolver: () => once(resolver.close(), "close"),
  };
}
