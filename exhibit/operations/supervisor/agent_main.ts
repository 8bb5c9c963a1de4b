// The process of one agent under `up`.
import { join } from "node:path";
import { RealClock } from "../../../core/clock.ts";
import { logFor } from "../../../core/log.ts";
import { Random } from "../../../core/random.ts";
import { guarded } from "../../../core/redaction.ts";
import { FolderStore } from "../../../core/store.ts";
import { withLinks } from "../../../edge/link/context.ts";
import { Patchboard } from "../../../edge/link/patchboard.ts";
import { overMqtt } from "../../../mqtt/mqtt_transport.ts";
import { runAgent } from "../../../mqtt/run_agent.ts";
import { siteFor } from "./agent_site.ts";
import { serveSupervisor, tell } from "./child.ts";
import { type AgentOrder, BEAT_MS, QUICK_BEAT_MS } from "./protocol.ts";
import { safeStateReporter } from "./safe_state_reporter.ts";

const clock = new RealClock();
await serveSupervisor<AgentOrder>(clock, async (order, { ended, end, onReassert }) => {
  const { id, host, address, credentials, restarts, epoch } = order;
  if (credentials) guarded(credentials.password);
  const site = await siteFor(order);
  const { kind, config } = site.agents.find((agent) => agent.id === id)!;
  const log = logFor(id, (level, _source, message) => tell({ type: "log", level, message }));
  const patchboard = new Patchboard();
  const safeState = safeStateReporter(tell);
  const connect = overMqtt(address, clock, credentials);
  const extras = {
    site,
    patchboard,
    connect,
    selfContained: false,
    announce: (url: string) => tell({ type: "page", url }),
    restart(): void {
      tell({ type: "restarting" });
      end();
    },
  };
  const peers = (wanted: string): string[] =>
    order.site.agents.filter(({ kind }) => kind === wanted).map(({ id }) => id);
  const agent = runAgent(
    {
      id,
      host,
      site,
      clock,
      log,
      restarts,
      epoch,
      isTakingOver: order.isTakingOver,
      kind: kind.kind,
      file: kind.file,
      asks: kind.asks?.(config) ?? [],
      timekeeper: site.timekeeper,
      connect,
      random: new Random(clock.wall_ms()).fork(id),
      store: new FolderStore(join(order.state, id), log.warn),
    },
    (context) => kind.start(config, { ...withLinks({ ...context, peers }, patchboard, safeState.watch), ...extras }),
  );
  onReassert(agent.reassert);
  ended.then(() => agent[Symbol.asyncDispose]());

  if (await agent.started) tell({ type: "ready" });
  // These timers share their thread with the agent's work, so a loop that never ends stops them too.
  const beat = (): void => {
    if (!agent.isHung()) tell({ type: "beat" });
    clock.after(safeState.hasSafeState() ? QUICK_BEAT_MS : BEAT_MS, beat);
  };
  beat();
  clock.every(BEAT_MS, safeState.renew);
  const crash = await agent.ended;
  if (crash) throw crash.error;
});
