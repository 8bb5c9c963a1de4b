import { logFor } from "../../../../core/log.ts";
import { Random } from "../../../../core/random.ts";
import { FolderStore, MemoryStore, type Store } from "../../../../core/store.ts";
import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { watchAgent } from "../../../../exhibit/operations/watch/agent.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { agentsOf, type HostContext } from "../../../../exhibit/site/site.ts";
import { LocalBroker } from "../../../../mqtt/local_broker.ts";
import { runAgent } from "../../../../mqtt/run_agent.ts";
import { ADD_NOTE, LOGBOOK, TEST_ALERT, UPTIME } from "../../../../mqtt/topics/watch.ts";
import type { Connect, TransportEvents } from "../../../../mqtt/transport.ts";
import { scratch } from "../../../needs.ts";
import { probe } from "../../../support/probe.ts";

const SITE = `version: 1
site: lab
timekeeper: watch
broker: { embedded_on: desk }
hosts: { desk: , brain: , spare: { standby_for: brain } }
floor: { grid: { columns: 2, rows: 2 } }
agents:
  watch: { host: desk }
  visitors: { host: desk }
  floor: { host: desk, rings: { main: { link: twin, tiles: 0..3 } } }
  twin: { host: desk }
  tracker: { host: brain }
  modes: { host: brain }
`;

/** A web service on loopback that keeps what it accepts. `judge` can give a status for one body. */
export function service(judge: (body: string) => number | undefined = () => undefined) {
  const state = {
    status: 200,
    headers: {} as Record<string, string>,
    tries: 0,
    accepted: [] as { method: string; path: string; body: string }[],
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const heard = { method: request.method, path: new URL(request.url).pathname, body: await request.text() };
    const status = judge(heard.body) ?? state.status;
    state.tries++;
    if (status < 300) state.accepted.push(heard);
    return new Response(null, { status, headers: { Location: "/elsewhere", Connection: "close", ...state.headers } });
  });
  const posts = () => state.accepted.filter(({ method }) => method === "POST").map(({ body }) => JSON.parse(body));
  return Object.assign(state, {
    url: `http://127.0.0.1:${server.addr.port}/hooks/T0P-s3cret`,
    posts,
    told: (): string[] => posts().flatMap(({ events }) => events).map((it) => `${it.change} ${it.agent}/${it.alert}`),
    [Symbol.asyncDispose]: () => server.shutdown(),
  });
}

/** The real watch in virtual time, among stand-ins for three hosts' agents and supervisors that a test can end. */
export async function rack({ urls = {} as Record<string, string>, set = [] as string[], onDisk = false } = {}) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const secrets = Object.entries(urls).map(([key, url]) => `agents.watch.${key}.file=${folder.write(key, `${url}\n`)}`);
  const site = await loadSite(folder.write("site.yaml", SITE), KINDS, [...secrets, ...set]);
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  const lines: string[] = [];
  const log = logFor("watch", (_level, _id, line) => lines.push(line));
  const state = `${folder.path}/state`;
  const store: Store = onDisk ? new FolderStore(state, log.warn) : new MemoryStore();
  const running = new Map<string, AsyncDisposable>();
  const stop = (...ids: string[]) => Promise.all(ids.map((id) => running.get(id)![Symbol.asyncDispose]()));
  stack.defer(async () => void await stop(...running.keys()));
  const start = async (id: string, host: string) => {
    const agent = await probe(id, { connect, clock, site, host });
    running.set(id, agent);
    return agent;
  };

  let line: TransportEvents;
  let isCut = false;
  const cuttable: Connect = (client, events) =>
    connect(client, { ...line = events, message: (message) => isCut || events.message(message) });
  const startWatch = async () => {
    const peers = (kind: string) => site.agents.filter((agent) => agent.kind.kind === kind).map(({ id }) => id);
    const watch = runAgent(
      {
        id: "watch",
        kind: "watch",
        host: "desk",
        timekeeper: "watch",
        connect: cuttable,
        random: new Random(1),
        site,
        clock,
        log,
        store,
      },
      (context) =>
        watchAgent.start(
          agentsOf(site, watchAgent)[0].config,
          { ...context, peers, selfContained: false } as HostContext,
        ),
    );
    running.set("watch", watch);
    if (!await watch.started) throw (await watch.ended)!.error;
  };

  const guest = await start("guest", "elsewhere");
  const books = guest.collect(LOGBOOK);
  const records = guest.collect(UPTIME);
  const agents: Record<string, typeof guest> = {};
  for (const { id, host } of site.agents) if (id !== "watch") agents[id] = await start(id, host);
  for (const { name } of site.hosts) agents[`host-${name}`] = await start(`host-${name}`, name);
  await startWatch().catch(async (error) => {
    await stack.disposeAsync();
    throw error;
  });
  const run = (seconds: number) => clock.advance(1000 * seconds);
  await run(0.5);
  return {
    ...guest.watch(),
    agents,
    clock,
    lines,
    state,
    run,
    start,
    stop,
    startWatch,
    book: () => books.at(-1)!.entries,
    days: () => records.at(-1)!.days,
    note: async (text: string, by?: string) =>
      (await Promise.all([guest.bus.request(ADD_NOTE, "watch", { text, by }), run(0.01)]))[0],
    testAlert: async () => (await Promise.all([guest.bus.request(TEST_ALERT, "watch", {}), run(0.01)]))[0],
    /** Parts the watch from the broker, or joins them again. */
    cut(wanted: boolean) {
      isCut = wanted;
      if (wanted) line.down("cut by the test");
      else line.up();
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
