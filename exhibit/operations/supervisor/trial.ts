import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { syncPath } from "../../../core/sync_path.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { HOST, type HostState, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { HEALTH, HEALTH_PERIOD_MS } from "../../../mqtt/topics/system.ts";
import type { Site } from "../../site/site.ts";
import { type Deployment, RUN, type Status } from "../deploy/layout.ts";
import type { SupervisedProcess } from "./supervised_process.ts";

const PERIOD_MS = 500;
/** Long enough for an agent that cannot work to have failed, and for a missing device to have raised its alert. */
const STEADY_MS = 6000;

/**
 * A deployed host's part in a trial. It tells `deploy`, through a file, what is still wrong. And it confirms the
 * deployment when it hears that another host has, so that a `deploy` that dies while confirming cannot split the site.
 */
export class Trial {
  readonly #hosts = new Map<string, HostState>();
  readonly #heard_ms = new Map<string, number>();
  readonly #alerts = new Map<string, string>();
  #written = "";
  #count = 0;
  #isOn = true;

  constructor(
    private readonly deployment: Deployment,
    private readonly site: Site,
    private readonly processes: readonly SupervisedProcess[],
    private readonly context: AgentContext,
    changed: () => void,
  ) {
    const { id, bus, clock } = context;
    bus.subscribe(HOST, (state, { agent }) => this.#hosts.set(agent, state));
    bus.subscribe(HEALTH, (_health, { agent }) => this.#heard_ms.set(agent, clock.now_ms()));
    bus.watchPresence((sighting) => {
      if (!("alert" in sighting) || ![id, ...processes.map(({ name }) => name)].includes(sighting.agent)) return;
      const key = `${sighting.agent}/${sighting.alert}`;
      if (sighting.text === undefined) this.#alerts.delete(key);
      else this.#alerts.set(key, sighting.text);
    });
    this.#settle();
    clock.every(PERIOD_MS, () => {
      const was = this.#isOn;
      try {
        this.#settle();
        this.#write();
      } catch {
        // Then `deploy` hears nothing from this host, and says so.
      }
      if (was !== this.#isOn) changed();
    });
  }

  /** Until this deployment is confirmed, which one that is undone never is. */
  get isOn(): boolean {
    return this.#isOn;
  }

  #settle(): void {
    // Once confirmed, a trial file is that of the next deployment.
    if (!this.#isOn) return;
    const { root, id } = this.deployment;
    const isCurrent = (): boolean =>
      fs.existsSync(join(root, RUN.current)) && basename(fs.readlinkSync(join(root, RUN.current))) === id;
    const isConfirmedElsewhere = this.#hosts.values().some((host) => host.deployment === id && !host.on_trial);
    if (isConfirmedElsewhere && isCurrent()) {
      fs.rmSync(join(root, RUN.trial), { force: true });
      // If a power cut brought the file back, this host alone would go back.
      syncPath(dirname(join(root, RUN.trial)));
    }
    // Undoing removes the file too, but moves the link first: hence the order.
    this.#isOn = fs.existsSync(join(root, RUN.trial)) || !isCurrent();
  }

  #problems(): string[] {
    const { id, bus, clock } = this.context;
    const isHeard = (agent: string): boolean =>
      clock.now_ms() - (this.#heard_ms.get(agent) ?? -Infinity) < 2.5 * HEALTH_PERIOD_MS;
    const unsteady = this.processes.filter(({ state, steady_ms }) => state !== "standing-by" && steady_ms < STEADY_MS);
    const own = unsteady.map(({ name, cause }) =>
      cause ? `${name} has failed: ${cause.split("\n")[0]}` : `${name} is starting`
    );
    if (!bus.online) return [...own, "it cannot reach the broker"];
    const strangers = this.site.hosts.map(({ name }) => name).filter((name) =>
      supervisorOf(name) !== id &&
      (!isHeard(supervisorOf(name)) || this.#hosts.get(supervisorOf(name))?.deployment !== this.deployment.id)
    );
    const silent = this.site.agents.filter((agent) => !isHeard(agent.id)).map((agent) => agent.id);
    return [
      ...own,
      ...strangers.map((name) => `it does not hear ${name} running this deployment`),
      ...silent.length > 0 ? [`it does not hear ${silent.join(", ")}`] : [],
    ];
  }

  #write(): void {
    // The count shows that this process is alive. After the trial it stands still, to spare the disk.
    this.#count += Number(this.isOn);
    const count = this.#count;
    const status: Status = {
      deployment: this.deployment.id,
      count,
      problems: this.#problems(),
      alerts: Object.fromEntries(this.#alerts),
    };
    const text = JSON.stringify(status);
    const file = join(this.deployment.root, RUN.status);
    if (text === this.#written) return;
    fs.writeFileSync(`${file}.tmp`, text);
    fs.renameSync(`${file}.tmp`, file);
    this.#written = text;
  }
}
