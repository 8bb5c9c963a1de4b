import { isIP } from "node:net";
import { hostname } from "node:os";
import { auth } from "hono/utils/basic-auth";
import type { Clock } from "./clock.ts";
import { isLoopback } from "./listen.ts";
import { Lockout } from "./lockout.ts";
import type { Log } from "./log.ts";
import { RateLimit } from "./rate_limit.ts";
import { type Credentials, sameCredentials } from "./secret.ts";

/** Sent with every page and file. Nothing may come from elsewhere, run inline, or put a page in a frame. */
export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
    "img-src 'self' data:; media-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
};

/** From one address in one role. A page loads in about ten, and a PC may open sixteen kiosks at once. */
const MAX_REQUESTS_HZ = 300;
const REMEMBERED_CLIENTS = 1000;

/** An operator may command, and a viewer may only look. */
export type Role = "operator" | "viewer";

export interface Door {
  /** With none, whoever is on this machine is an operator. */
  readonly logins: Readonly<Partial<Record<Role, Credentials>>>;
  /** What a server with a login may be called, beside its addresses and this machine's own name. */
  readonly names?: readonly string[];
  readonly clock: Clock;
  readonly log: Log;
}

export function refusal(status: number, text: string, headers: Readonly<Record<string, string>> = {}): Response {
  const own = { "Content-Type": "text/plain; charset=utf-8", "Cache-Control": "no-store" };
  return new Response(`${text}\n`, { status, headers: { ...SECURITY_HEADERS, ...own, ...headers } });
}

/** Makes a browser ask for a username and a password. */
export function challenge(text: string): Response {
  return refusal(401, text, { "WWW-Authenticate": 'Basic realm="Innervate", charset="UTF-8"' });
}

/** A handler for `Deno.serve` that answers only those who are let in. No request's body is ever read. */
export function behindDoor(
  { logins, names = [], clock, log }: Door,
  answer: (request: Request, role: Role) => Response | Promise<Response>,
): Deno.ServeHandler<Deno.NetAddr> {
  const roles = (["operator", "viewer"] as const).filter((role) => logins[role] !== undefined);
  const known = new Set([...names, hostname(), `${hostname()}.local`].map((name) => name.toLowerCase()));
  const lockout = new Lockout(clock, log);
  const limits = new Map<string, RateLimit>();

  // A foreign site can point its own name at our address, which makes our server its own origin.
  const misnamed = (name: string): Response | undefined => {
    if (isLoopback(name)) return undefined;
    if (roles.length === 0) {
      return refusal(403, "Without a username and a password, Innervate answers only to localhost and 127.0.0.1.");
    }
    if (known.has(name) || isIP(name.replace(/^\[(.*)\]$/, "$1"))) return undefined;
    return refusal(403, "Innervate does not answer to this name. Use its address, or add the name to host_names.");
  };

  const identify = (request: Request, address: string): Role | Response => {
    if (roles.length === 0) return "operator";
    const wait_s = lockout.wait_s(address);
    if (wait_s > 0) {
      return refusal(429, `Too many wrong logins. Try again in ${wait_s} s.`, { "Retry-After": String(wait_s) });
    }
    const given = auth(request);
    const [role] = given ? roles.filter((role) => sameCredentials(logins[role]!, given)) : [];
    if (given && !role) lockout.failed(address, given);
    return role ?? challenge("This needs a username and a password.");
  };

  return (request, { remoteAddr: { hostname: address } }) => {
    // HTTP/2, which browsers speak over TLS, has the name in the address instead.
    const host = request.headers.get("Host") ?? URL.parse(request.url)?.host ?? "";
    const wrongName = misnamed(host.toLowerCase().replace(/\.?(:\d+)?$/, ""));
    if (wrongName) return wrongName;
    if (isForeign(request.headers, host)) return refusal(403, "Innervate does not answer pages from other sites.");
    const role = identify(request, address);
    if (role instanceof Response) return role;

    const client = `${role} ${address}`;
    if (limits.size >= REMEMBERED_CLIENTS) limits.clear();
    if (!limits.has(client)) limits.set(client, new RateLimit(MAX_REQUESTS_HZ));
    if (!limits.get(client)!.allows(clock.now_ms())) {
      return refusal(429, `More than ${MAX_REQUESTS_HZ} requests came in a second.`, { "Retry-After": "1" });
    }
    if (["GET", "HEAD"].includes(request.method)) return answer(request, role);
    return refusal(405, "Only GET and HEAD are answered here.", { Allow: "GET, HEAD" });
  };
}

/** Any web page may send a request or open a WebSocket to any address, and the browser adds the login that it knows. */
function isForeign(headers: Headers, host: string): boolean {
  const origin = headers.get("Origin");
  if (origin === null) {
    // Pictures, scripts and frames name no origin. A link that someone follows is welcome.
    return /-site$/.test(headers.get("Sec-Fetch-Site") ?? "") && headers.get("Sec-Fetch-Dest") !== "document";
  }
  const claimed = URL.parse(origin);
  // The scheme is the origin's, so that a proxy in front may add TLS.
  return !claimed || claimed.host !== URL.parse(`${claimed.protocol}//${host}`)?.host;
}
