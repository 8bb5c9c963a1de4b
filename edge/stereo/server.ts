import { behindDoor, refusal, SECURITY_HEADERS } from "../../core/http_guards.ts";
import { listenFailure, originOf } from "../../core/listen.ts";
import { credentialsOf } from "../../core/login.ts";
import { identityOf } from "../../core/tls.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { StereoConfig } from "./config.ts";

const MAX_READERS = 8;

/** Streams patches until the agent stops. A reader that is slow misses whole pairs. */
export async function servePatches(
  server: StereoConfig["server"],
  { clock, log, site, defer }: AgentContext,
): Promise<{ url: string; send(grey: Uint8Array): void }> {
  const { listen, port } = server;
  const readers = new Set<ReadableStreamDefaultController<Uint8Array>>();
  const answer = ({ method, url }: Request): Response => {
    if (method !== "GET" || new URL(url).pathname !== "/patches") return refusal(404, "The address here is /patches.");
    if (readers.size >= MAX_READERS) return refusal(503, "Too many are reading.");
    let reader: ReadableStreamDefaultController<Uint8Array>;
    const body = new ReadableStream({
      start(own) {
        reader = own;
        readers.add(reader);
      },
      cancel: () => void readers.delete(reader),
    });
    return new Response(body, { headers: { ...SECURITY_HEADERS, "Content-Type": "application/octet-stream" } });
  };
  const logins = { viewer: await clock.waitFor(credentialsOf(server, site.folder)) };
  const identity = await clock.waitFor(identityOf(server, site.folder));
  try {
    const http = Deno.serve(
      { hostname: listen, port, ...identity, onListen() {} },
      behindDoor({ logins, clock, log }, answer),
    );
    defer(() => {
      readers.forEach((reader) => reader.close());
      readers.clear();
      return http.shutdown();
    });
    return {
      url: `${originOf(listen, http.addr.port, identity !== undefined)}/patches`,
      send: (grey) => readers.forEach((reader) => reader.desiredSize! > 0 && reader.enqueue(grey)),
    };
  } catch (error) {
    throw listenFailure("the stereo agent's server", listen, port, error);
  }
}
