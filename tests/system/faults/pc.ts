// A PC whose power, disk and calendar clock a test commands. It runs the real supervisor, and its agents in this process.
import { join } from "node:path";
import { type Cancel, Clock } from "../../../core/clock.ts";
import { explained } from "../../../core/errors.ts";
import { logFor, type LogSink } from "../../../core/log.ts";
import type { Random } from "../../../core/random.ts";
import { FolderStore } from "../../../core/store.ts";
import type { VirtualClock } from "../../../core/virtual_clock.ts";
import { BEAT_MS } from "../../../exhibit/operations/supervisor/protocol.ts";
import { Supervisor, type SupervisorOptions } from "../../../exhibit/operations/supervisor/supervisor.ts";
import type { HostContext, Site } from "../../../exhibit/site/site.ts";
import { runAgent } from "../../../mqtt/run_agent.ts";
import { Disk, systemError } from "./disk.ts";
import { mount } from "./mounts.ts";
import type { Network } from "./network.ts";

/** A process takes this long to start. */
const LAUNCH_MS = 300;

/** One boot's clock. It stops with the power, and nothing then waits for that PC's work. */
class BootClock extends Clock {
  constructor(private readonly pc: Pc, private readonly world: VirtualClock, private readonly power: AbortSignal) {
    super();
  }
  now_ms = () => this.world.now_ms();
  wall_ms = () => this.pc.wall_ms();
  after = (delay_ms: number, task: () => void): Cancel =>
    this.world.after(delay_ms, () => this.power.aborted || task());
  waitFor<T>(work: Promise<T>) {
    if (this.power.aborted) return work;
    this.world.waitFor(
      new Promise((resolve) => {
        const done = () => resolve(this.power.removeEventListener("abort", done));
        this.power.addEventListener("abort", done);
        work.then(done, done);
      }),
    );
    return work;
  }
}

export interface World {
  site: Site;
  clock: VirtualClock;
  network: Network;
  random: Random;
  /** A real folder, since SQLite does not go through `node:fs`. */
  databases: string;
  sink: LogSink;
  /** Hears of what would end `up`, or of a bug that ends an agent. */
  failed(message: string): void;
}

export class Pc {
  disk = new Disk(() => this.wall_ms());
  /** How far its calendar clock is ahead of the truth. */
  error_ms = 0;
  /** The agents that are running, each with when it started. */
  readonly running = new Map<string, number>();
  /** Since when its power and its disk have been sound. */
  sound_ms = Infinity;
  supervisor: Supervisor | undefined;
  /** Hears of a power cut that falls in the middle of a write. */
  interrupted = () => {};
  #power: AbortController | undefined;

  constructor(readonly name: string, private readonly world: World) {}

  get isOn() {
    return this.#power !== undefined;
  }

  wall_ms() {
    return this.world.clock.wall_ms() + this.error_ms;
  }

  setDisk(condition: Disk["condition"]) {
    if (condition === this.disk.condition) return;
    this.disk.condition = condition;
    this.sound_ms = this.isOn && condition === "sound" ? this.world.clock.now_ms() : Infinity;
  }

  async boot() {
    if (this.isOn) return;
    const { site, network, sink, failed } = this.world;
    this.#power = new AbortController();
    const power = this.#power.signal;
    const mounted = mount(this.disk);
    power.addEventListener("abort", mounted[Symbol.dispose]);
    if (this.disk.condition === "sound") this.sound_ms = this.world.clock.now_ms();
    if (site.broker.embedded_on === this.name) network.runBroker(power);
    const clock = new BootClock(this, this.world.clock, power);
    const options = {
      site,
      clock,
      host: site.hosts.find(({ name }) => name === this.name)!,
      state: mounted.path,
      sink: ((level, source, text) => power.aborted || sink(level, `${this.name}/${source}`, text)) as LogSink,
    };
    const platform = this.#platform(options, power);
    this.supervisor = await Supervisor.open({ ...options, platform });
    this.supervisor.failed.catch((error) => power.aborted || failed(`${this.name} has stopped: ${explained(error)}`));
  }

  cut() {
    if (!this.isOn) return;
    this.disk.beforeChange = () => {};
    this.#power!.abort();
    this.#power = undefined;
    this.disk.crash(this.world.random);
    this.running.clear();
    this.sound_ms = Infinity;
  }

  /** Cuts the power just before the disk's next call but so many. */
  cutAfter(calls: number) {
    this.disk.beforeChange = () => {
      if (calls-- > 0) return;
      this.cut();
      this.interrupted();
      throw systemError("EIO");
    };
  }

  #platform({ site, clock, state, sink }: SupervisorOptions, power: AbortSignal): SupervisorOptions["platform"] {
    const { network, random, databases, failed } = this.world;
    const connect = network.connectFrom(power);
    const peers = (wanted: string) => site.agents.filter(({ kind }) => kind.kind === wanted).map(({ id }) => id);
    return {
      connect,
      run: ({ id, kind, config }, { restarts, epoch, isTakingOver }, heard) => {
        const log = logFor(id, sink);
        const store = new FolderStore(join(state, id), log.warn);
        store.databasePath = (name) => Promise.resolve(join(databases, `${name}.sqlite`));
        const placed = kind.kind === "recorder" ? { ...config as object, folder: `${state}/recordings/all` } : config;
        const stopping = new AbortController();
        let reassert = () => {};
        const ended = clock.sleep(LAUNCH_MS, stopping.signal).then(async () => {
          if (stopping.signal.aborted) return "it was stopped";
          const facts = { id, kind: kind.kind, host: this.name, site, timekeeper: site.timekeeper, restarts, epoch };
          const agent = runAgent(
            { ...facts, isTakingOver, connect, clock, log, store, random: random.fork(`${id} ${clock.now_ms()}`) },
            (context) => kind.start(placed, { ...context, site, peers, connect } as HostContext),
          );
          reassert = agent.reassert;
          stopping.signal.addEventListener("abort", () => agent[Symbol.asyncDispose]());
          if (await agent.started && !power.aborted) {
            this.running.set(id, clock.now_ms());
            heard({ type: "ready" });
          }
          const stopBeating = clock.every(BEAT_MS, () => heard({ type: "beat" }));
          const crash = await agent.ended;
          stopBeating();
          if (power.aborted) return "it lost its power";
          this.running.delete(id);
          if (crash) failed(`${id} on ${this.name} has crashed: ${explained(crash.error)}`);
          return "it ended";
        });
        const stop = () => stopping.abort();
        return { pid: 0, ended, starved_ms: () => 0, reassert: () => reassert(), stop, kill: stop };
      },
    };
  }
}
