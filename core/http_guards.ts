import type { Context, MiddlewareHandler, Next } from "hono";
import { basicAuth } from "hono/basic-auth";
import { isLoopback } from "./listen.ts";
import { type Credentials, sameCredentials } from "./secret.ts";

/** Sent with every page and file. Nothing may come from elsewhere, run inline, or put a page in a frame. */
export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
    "img-src 'self' data:; media-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
};

/** Any web page may open a WebSocket to any address, and the browser adds the login that it remembers. */
export async function ownOriginOnly(c: Context, next: Next): Promise<Response | void> {
  const origin = c.req.header("Origin");
  if (origin === undefined) return await next();
  const claimed = URL.parse(origin);
  // The scheme is the origin's, so that a proxy in front may add TLS.
  if (claimed && claimed.host === URL.parse(`${claimed.protocol}//${c.req.header("Host") ?? ""}`)?.host) {
    return await next();
  }
  return c.text("Innervate does not answer pages from other sites.\n", 403);
}

/** A foreign site can point its own name at 127.0.0.1, which makes our server its own origin. */
async function loopbackHostOnly(c: Context, next: Next): Promise<Response | void> {
  if (isLoopback(c.req.header("Host")?.replace(/:\d+$/, "") ?? "")) return await next();
  return c.text("Without a username and a password, Innervate answers only to localhost and 127.0.0.1.\n", 403);
}

/** Lets in whoever has the login or, where there is none, whoever is on this machine. */
export function admission(credentials: Credentials | undefined): MiddlewareHandler {
  if (credentials === undefined) return loopbackHostOnly;
  return basicAuth({
    realm: "Innervate",
    verifyUser: (username, password) => sameCredentials(credentials, { username, password }),
  });
}
