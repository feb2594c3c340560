// Preloaded, since several of the servers would listen on every interface and have no option against it.
import { Server } from "node:net";

const { listen } = Server.prototype;
Server.prototype.listen = function (first, ...rest) {
  const port = Number(typeof first === "object" ? first.port : first);
  return listen.call(this, port, "127.0.0.1", ...rest.filter((argument) => typeof argument === "function"));
};
