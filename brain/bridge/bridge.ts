import { causeOf, Failure, InputError } from "../../core/errors.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { PLOTS, SAID, SWITCHBOARD } from "../../mqtt/topics/bridge.ts";
import { LEARN, PACE, PULSE, SNAPSHOT_NETWORK, TAP } from "../../mqtt/topics/network.ts";
import type { Figure } from "../../mqtt/topics/system.ts";
import type { BridgeConfig, ServerConfig } from "./config.ts";
import { Inputs } from "./inputs.ts";
import { Names, type Parts } from "./names.ts";
import { checkedConfig, type Source } from "./read.ts";
import { Server } from "./server.ts";
import { type BridgeAgentConfig, sourceOf } from "./source.ts";
import { type Exchange, Switchboard } from "./switchboard.ts";

/** A large network takes a while to save. */
const SAVE_TIMEOUT_MS = 60_000;

type Report = Parameters<Inputs["take"]>[0];

/** A running bridge: its switchboard, its socket server and its taps on the network, kept in step with its config. */
export class Bridge implements Disposable {
  /** The network's time step. */
  dt_ms = 1;
  readonly #timetable: Timetable;
  readonly #switchboard: Switchboard;
  readonly #parts: { -readonly [Key in keyof Parts]?: Parts[Key] } = {};
  #source: Source;
  #config: BridgeConfig;
  #server: Server | undefined;
  /** Undefined until the network has said what it is made of, and the config has been found to fit that. */
  #wired: { names: Names; inputs: Inputs } | undefined;
  #reconfiguring: Promise<unknown> = Promise.resolve();
  #published = "";
  #tick = 0;
  #strings = 0;

  constructor(
    private readonly own: BridgeAgentConfig,
    source: Source,
    private readonly network: string,
    private readonly context: TimetableContext,
  ) {
    this.#source = source;
    this.#config = checkedConfig(source);
    this.#timetable = new Timetable(context);
    this.#switchboard = new Switchboard(this.#config, this.#exchange());
  }

  async open(): Promise<void> {
    await this.#listen(this.#config.server);
    this.#publishIfChanged();
  }

  /** Resolves once the string has been acted on, to whether it was a control. */
  hear(text: string, from: string): Promise<boolean> {
    const done = this.#switchboard.hear(text, from).finally(() => this.#publishIfChanged());
    this.#publishIfChanged();
    return done;
  }

  /** Acts on strings whose sender waits for no answer. One that is refused is logged. */
  async tell(texts: readonly string[], from: string): Promise<void> {
    for (const text of texts) {
      await this.hear(text, from).catch((error) => this.context.log.warn(`${text}: ${causeOf(error)}`));
    }
  }

  /** Takes the names of the network's populations or projections, and checks the config against them if they are new. */
  setParts(key: keyof Parts, names: string[]): void {
    if (this.#parts[key] && `${this.#parts[key]}` === `${names}`) return;
    this.#parts[key] = names;
    this.#inTurn(() => this.#reconfigure(this.#source));
  }

  takeReport(report: Report): void {
    this.#tick = report.from_step + report.steps;
    this.#wired?.inputs.take(report, {
      decided: (text) => void this.tell([text], "network"),
      measured: (text) => {
        if (this.#timetable.isOpen) this.#server?.send(text, "network", true);
      },
    });
    this.tell(this.#switchboard.touchpad.advance(report.steps), "bridge");
    this.#server?.beat(report.from_step, this.#tick, this.dt_ms);
  }

  /** Asks again for the reports that the config needs, in case the network has restarted. */
  renewTaps(): void {
    if (this.#wired) this.#tap(this.#wired.inputs).catch(() => {});
  }

  publishPlots(): void {
    const inputs = this.#wired?.inputs;
    if (inputs?.tabs.length) this.context.bus.publish(PLOTS, { tick: this.#tick, plots: inputs.plots });
  }

  figures(): Figure[] {
    return [
      { name: "strings", label: "Strings", value: this.#strings },
      { name: "clients", label: "Clients", value: this.#server?.clients ?? 0 },
      { name: "cut_off", label: "Clients refused or cut off", value: this.#server?.dropped ?? 0 },
    ];
  }

  [Symbol.dispose](): void {
    this.#server?.[Symbol.dispose]();
  }

  #exchange(): Exchange {
    const { own, network, context: { id, bus, clock, site } } = this;
    return {
      names: () => {
        if (this.#wired) return this.#wired.names;
        throw new Failure(`the network ${network} is not running, or does not fit the config`);
      },
      announce: (text, from, isControl) => this.#announce(text, from, isControl),
      pulse: (pulses) => bus.request(PULSE, network, { pulses }),
      learn: (request) => bus.request(LEARN, network, request),
      keep: (action, name) => bus.request(SNAPSHOT_NETWORK, network, { action, name }, { timeout_ms: SAVE_TIMEOUT_MS }),
      pace: (speed) => bus.request(PACE, network, { speed }),
      reload: () => this.#inTurn(async () => this.#reconfigure(await clock.waitFor(sourceOf(own, site, id)))),
    };
  }

  #announce(text: string, from: string, isControl: boolean): void {
    const isOutput = !isControl && ["network", "bridge"].includes(from);
    if (isOutput && !this.#timetable.isOpen) return;
    this.#strings++;
    this.#server?.send(text, from, isOutput);
    this.context.bus.publish(SAID, { text, from });
  }

  #publishIfChanged(): void {
    const { keys, prompt } = this.#switchboard.touchpad;
    const state = { address: this.#server?.address, keys, prompt, tabs: this.#wired?.inputs.tabs ?? [] };
    const text = JSON.stringify(state);
    if (text === this.#published) return;
    this.#published = text;
    this.context.bus.publish(SWITCHBOARD, state);
  }

  /** Opens the socket server, unless it is at the wanted address already. */
  async #listen(wanted: ServerConfig): Promise<void> {
    if (this.own.unplugged) return;
    const last = this.#server;
    if (last?.config.host === wanted.host && last.config.port === wanted.port) {
      last.config = wanted;
      return;
    }
    const { context } = this;
    this.#server = await context.clock.waitFor(Server.open(wanted, (text, from) => this.hear(text, from), context));
    last?.[Symbol.dispose]();
  }

  #tap({ taps }: Inputs): Promise<unknown> {
    return this.context.bus.request(TAP, this.network, { by: this.context.id, taps });
  }

  /** Takes a new config into use. If anything is wrong with it, this rejects, and the last config stays. */
  async #reconfigure(source: Source): Promise<void> {
    const parts = this.#parts.populations && this.#parts.projections && this.#parts as Parts;
    const config = checkedConfig(source, parts);
    await this.#listen(config.server);
    this.#config = config;
    this.#source = source;
    this.#switchboard.reconfigure(config);
    const names = parts && new Names(parts, config.connections);
    this.#wired = names && { names, inputs: new Inputs(config, names) };
    if (this.#wired) await this.#tap(this.#wired.inputs);
    this.context.alerts.clear("config");
    this.#publishIfChanged();
  }

  /** Runs one change of config after another, and raises an alert for one that fails. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#reconfiguring.then(work);
    this.#reconfiguring = done.catch((error) => {
      if (!(error instanceof InputError || error instanceof Failure)) return this.context.fail(error);
      const message = `The bridge's config cannot be used: ${causeOf(error)}. Any earlier one stays. Mend the file.`;
      this.context.alerts.raise("config", message);
    });
    return done;
  }
}
