import { Hono } from "hono/tiny";
import { Failure, InputError } from "../../../core/errors.ts";
import { behindDoor, refusal, SECURITY_HEADERS } from "../../../core/http_guards.ts";
import { listenFailure, originOf } from "../../../core/listen.ts";
import type { Credentials } from "../../../core/secret.ts";
import type { Identity } from "../../../core/tls.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Archive } from "./archive.ts";
import type { Feed } from "./feed.ts";
import { MJPEG_TYPE, mjpegBody } from "./mjpeg.ts";

export interface ServerOptions {
  readonly listen: string;
  readonly port: number;
  readonly credentials?: Credentials;
  /** Without it, the server speaks plain text. */
  readonly identity?: Identity;
  readonly archive: Archive;
  feedOf(gazer: string): Feed;
}

const MAX_VIEWERS = 32;

function answer(type: string, body: BodyInit | Uint8Array): Response {
  // A browser's cache would keep a picture past its time.
  const headers = { ...SECURITY_HEADERS, "Content-Type": type, "Cache-Control": "no-store" };
  return new Response(body as BodyInit, { headers });
}

/** Serves live and stored pictures until the agent stops, and returns the address. */
export function servePictures(options: ServerOptions, context: Pick<AgentContext, "defer" | "log" | "clock">): string {
  const { listen, port, credentials, identity, archive, feedOf } = options;
  const { clock, log } = context;
  const viewers = new Set<() => void>();
  const app = new Hono()
    .get("/live/:gazer", async (c) => {
      const feed = feedOf(c.req.param("gazer"));
      // Waiting for one picture lets a fault be told as one, and not as a stream that never starts.
      await feed.next();
      if (viewers.size >= MAX_VIEWERS) return refusal(503, "Too many are watching.");
      // Nobody reads the body of a HEAD request, so nobody would end it.
      if (c.req.method === "HEAD") return answer(MJPEG_TYPE, "");
      const { body, end } = mjpegBody((listener) => feed.watch(listener), () => viewers.delete(end));
      viewers.add(end);
      return answer(MJPEG_TYPE, body);
    })
    .get("/still/:gazer", async (c) => answer("image/jpeg", await feedOf(c.req.param("gazer")).next()))
    .get("/stored", () => {
      const files = archive.list()
        .map(({ file, bytes, expires_ms }) => ({ file, bytes, expires: new Date(expires_ms).toISOString() }));
      return answer("application/json", JSON.stringify({ files }));
    })
    .get("/stored/:file", async (c) => {
      const path = archive.pathOf(c.req.param("file"));
      const content = path && await Deno.readFile(path).catch(() => undefined);
      if (!content) return refusal(404, "There is no such picture, or it has expired.");
      return answer(path.endsWith(".jpg") ? "image/jpeg" : "video/mp4", content);
    })
    .notFound(() => refusal(404, "The addresses here are /live/GAZER, /still/GAZER, /stored and /stored/FILE."))
    .onError((error) => {
      if (error instanceof InputError) return refusal(404, error.message);
      if (error instanceof Failure) return refusal(503, error.message);
      log.warn(`cannot answer a request: ${error}`);
      return refusal(400, "That request cannot be answered.");
    });

  const stopping = new AbortController();
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    const onError = (): Response => refusal(400, "That request cannot be answered.");
    server = Deno.serve(
      { hostname: listen, port, ...identity, signal: stopping.signal, onListen() {}, onError },
      behindDoor({ logins: { viewer: credentials }, clock, log }, (request) => app.fetch(request)),
    );
  } catch (error) {
    throw listenFailure("the gazers' picture server", listen, port, error);
  }
  context.defer(async () => {
    viewers.forEach((end) => end());
    stopping.abort();
    await server.finished;
  });
  return `${originOf(listen, server.addr.port, identity !== undefined)}/`;
}
