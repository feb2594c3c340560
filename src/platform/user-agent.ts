import { version } from "../../package.json";

/** Sent with every outbound request, since a Worker sends none and many firewalls refuse a request without one. */
export const USER_AGENT = `edgewicket/${version}`;
