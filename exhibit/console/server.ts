import { createHash } from "node:crypto";
import { Hono } from "hono/tiny";
import { behindDoor, challenge, refusal, type Role } from "../../core/http_guards.ts";
import { authority, listenFailure, LOOPBACK } from "../../core/listen.ts";
import { credentialsOf } from "../../core/login.ts";
import { httpScheme, identityOf } from "../../core/tls.ts";
import { declared } from "../components/catalogue.ts";
import { Roster } from "../operations/watch/roster.ts";
import type { ConsoleConfig } from "../site/console_config.ts";
import type { HostContext } from "../site/site.ts";
import { Bridge } from "./bridge.ts";
import { type Bundle, bundlePage } from "./bundle.ts";
import { emptyPage, textResponse } from "./document.ts";
import type { ConsoleApp } from "./part.ts";
import type { Greeting } from "./protocol.ts";
import { summarise } from "./summary.ts";

/** Addresses that can be listened on and not opened, with one of their own that can. */
const WILDCARDS: Readonly<Record<string, string>> = { "0.0.0.0": LOOPBACK, "::": "::1" };

/** Serves the page and its socket until the agent stops. */
export async function serveConsole(config: ConsoleConfig, host: HostContext): Promise<void> {
  const { bus, clock } = host;
  const parts = await clock.waitFor(Promise.all(declared("console").flatMap(({ server }) => server?.() ?? [])));
  const bundle = await clock.waitFor(bundlePage());
  const greetingFor = (role: Role): Greeting => {
    const site = summarise(host.site, parts, { role, read_only: config.read_only });
    return { site, version: createHash("sha256").update(JSON.stringify([...bundle, site])).digest("hex") };
  };
  const greetings = { operator: greetingFor("operator"), viewer: greetingFor("viewer") };

  const context = { ...host, roster: new Roster(host) };
  const feeds = Object.assign({ broker: { read: () => bus.online } }, ...parts.map((part) => part.feeds?.(context)));
  const bridge = new Bridge(context, feeds);
  const app = shellApp(bundle, bridge);
  for (const part of parts) part.routes?.(app, context, feeds);

  await listen(config, (request, role) => app.fetch(request, greetings[role]), context);
  context.defer(() => bridge.close());
}

/** The routes of the shell itself: its page, its files, its login and its socket. */
function shellApp(bundle: Bundle, bridge: Bridge): ConsoleApp {
  const app: ConsoleApp = new Hono();
  app.get("/", (c) => textResponse("text/html", emptyPage(c.env.version, "script.js")));
  // A browser keeps sending a viewer's login until it is refused.
  app.get(
    "/login",
    (c) => c.env.site.role === "operator" ? c.redirect("./") : challenge("This needs the operator's login."),
  );
  app.get("/socket", (c) => {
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
    app.get(`/${name}`, () => textResponse(name.endsWith(".css") ? "text/css" : "text/javascript", text));
  }
  return app;
}

/** Passes on the requests that get past the login, until the agent stops. */
async function listen(
  config: ConsoleConfig,
  answer: (request: Request, role: Role) => Response | Promise<Response>,
  context: HostContext,
): Promise<void> {
  const { clock, log, site: { folder, hosts } } = context;
  const logins = {
    operator: await clock.waitFor(credentialsOf(config, folder)),
    viewer: await clock.waitFor(credentialsOf(config.viewer ?? {}, folder)),
  };
  const identity = await clock.waitFor(identityOf(config, folder));
  const names = [...config.host_names, ...hosts.flatMap(({ name, address }) => [name, address ?? name])];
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
    }, behindDoor({ logins, names, clock, log }, answer));
  } catch (error) {
    throw listenFailure("the console", config.listen, config.port, error);
  }
  context.defer(async () => {
    stopping.abort();
    await server.finished;
  });
  const address = WILDCARDS[config.listen] ?? config.listen;
  context.announce(`${httpScheme(config)}://${authority(address, server.addr.port)}/`);
}
