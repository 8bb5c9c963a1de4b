import { createHash } from "node:crypto";
import { Hono } from "hono/tiny";
import { causeOf } from "../../core/errors.ts";
import { behindDoor, challenge, refusal, type Role, SECURITY_HEADERS } from "../../core/http_guards.ts";
import { authority, listenFailure, LOOPBACK } from "../../core/listen.ts";
import { credentialsOf } from "../../core/login.ts";
import { httpScheme, identityOf } from "../../core/tls.ts";
import type { HostContext } from "../site/site.ts";
import type { ConsoleConfig } from "../site/console_config.ts";
import { Bridge } from "./bridge.ts";
import { bundlePage } from "./bundle.ts";
import { emptyPage } from "./document.ts";
import { slowFeed } from "./feeds/feed.ts";
import { siteFeeds } from "./feeds/site_feeds.ts";
import { gazerVideo } from "../components/gazers/video.ts";
import { METRICS_TYPE, metricsOf } from "../components/watch/metrics.ts";
import type { Greeting } from "./protocol.ts";
import { arcOf } from "../components/screen/show/circle.ts";
import { summarise } from "./summary.ts";

/** Addresses that can be listened on and not opened, with one of their own that can. */
const WILDCARDS: Readonly<Record<string, string>> = { "0.0.0.0": LOOPBACK, "::": "::1" };
/** However many ask, the metrics are written no more often than this. */
const METRICS_PERIOD_MS = 500;

/** Serves the page and its socket until the agent stops. */
export async function serveConsole(config: ConsoleConfig, context: HostContext): Promise<void> {
  const { clock, log } = context;
  const { folder, hosts } = context.site;
  const logins = {
    operator: await clock.waitFor(credentialsOf(config, folder)),
    viewer: await clock.waitFor(credentialsOf(config.viewer ?? {}, folder)),
  };
  const identity = await clock.waitFor(identityOf(config, folder));
  const names = [...config.host_names, ...hosts.flatMap(({ name, address }) => [name, address ?? name])];
  const bundle = await clock.waitFor(bundlePage());
  const greetingFor = (role: Role): Greeting => {
    const site = summarise(context.site, { role, read_only: config.read_only });
    return { site, version: createHash("sha256").update(JSON.stringify([...bundle, site])).digest("hex") };
  };
  const greetings = { operator: greetingFor("operator"), viewer: greetingFor("viewer") };
  const feeds = siteFeeds(context);
  const bridge = new Bridge(context, feeds);
  const metrics = slowFeed(context, METRICS_PERIOD_MS, () => metricsOf(context.site.name, feeds));
  const video = gazerVideo(context);

  const file = (type: string, body: string) => (): Response =>
    new Response(body, {
      headers: { ...SECURITY_HEADERS, "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-store" },
    });
  const app = new Hono<{ Bindings: Greeting }>()
    .get("/", (c) => file("text/html", emptyPage(c.env.version, "script.js"))())
    // A browser keeps sending a viewer's login until it is refused.
    .get(
      "/login",
      (c) => c.env.site.role === "operator" ? c.redirect("./") : challenge("This needs the operator's login."),
    )
    .get("/metrics", async () => file(METRICS_TYPE, await metrics.read()!)())
    .get("/screen", (c) => {
      try {
        arcOf(new URL(c.req.url).searchParams);
      } catch (error) {
        return refusal(400, causeOf(error));
      }
      return file("text/html", emptyPage(c.env.version, "kiosk.js"))();
    })
    .get("/gazers/:agent/:gazer/live", (c) => {
      // Nobody reads the body of a HEAD request, so nobody would end the stream.
      if (c.req.method === "HEAD") return c.body(null, 405);
      return video(c.req.param("agent"), { gazer: c.req.param("gazer") });
    })
    .get("/gazers/:agent/stored/:file", (c) => {
      if (c.req.method === "HEAD") return c.body(null, 405);
      return video(c.req.param("agent"), { snapshot: c.req.param("file") });
    })
    .get("/socket", (c) => {
      if (bridge.isFull(c.env.site.role)) return refusal(503, "Too many pages are open.");
      try {
        const { socket, response } = Deno.upgradeWebSocket(c.req.raw);
        bridge.admit(socket, c.env);
        return response;
      } catch {
        return refusal(400, "This address is for a WebSocket.");
      }
    });
  for (const [name, text] of bundle) {
    app.get(`/${name}`, file(name.endsWith(".css") ? "text/css" : "text/javascript", text));
  }

  const stopping = new AbortController();
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    server = Deno.serve({
      hostname: config.listen,
      port: config.port,
      ...identity,
      // Unlike `shutdown`, this does not wait for a browser that is slow to take its answer.
      signal: stopping.signal,
      onListen() {},
      onError(error) {
        log.warn(`cannot answer a request: ${error}`);
        return new Response(null, { status: 400 });
      },
    }, behindDoor({ logins, names, clock, log }, (request, role) => app.fetch(request, greetings[role])));
  } catch (error) {
    throw listenFailure("the console", config.listen, config.port, error);
  }
  context.defer(async () => {
    bridge.close();
    stopping.abort();
    await server.finished;
  });
  context.announce(
    `${httpScheme(config)}://${authority(WILDCARDS[config.listen] ?? config.listen, server.addr.port)}/`,
  );
}
