import { causeOf } from "../../../core/errors.ts";
import { describeLink } from "../../../edge/link/address.ts";
import { dialTcp } from "../../../edge/link/sockets.ts";
import type { PresenceState } from "../../../mqtt/presence.ts";
import { RIG, type Rig } from "../../../mqtt/topics/lights.ts";
import { PROJECTORS, type ProjectorState } from "../../../mqtt/topics/projectors.ts";
import type { HostContext } from "../../site/site.ts";
import type { ComputerConfig, HoursConfig } from "./config.ts";

const KNOCK_MS = 3000;
const MAX_FAILURES = 100;
const MAX_FAILURE = 500;

/** Looks over the whole site, as a technician would before letting visitors in. */
export class SelfTest {
  readonly #presence = new Map<string, PresenceState>();
  /** By agent, and then by id. */
  readonly #alerts = new Map<string, Map<string, string>>();
  readonly #rigs = new Map<string, Rig>();
  readonly #projectors = new Map<string, readonly ProjectorState[]>();

  constructor(private readonly computers: HoursConfig["computers"], private readonly context: HostContext) {
    const { bus, site, id } = context;
    for (const agent of site.agents) if (agent.id !== id) this.#alerts.set(agent.id, new Map());
    bus.watchPresence((sighting) => {
      const alerts = this.#alerts.get(sighting.agent);
      if (alerts === undefined) return;
      if ("state" in sighting) this.#presence.set(sighting.agent, sighting.state);
      else if (sighting.text === undefined) alerts.delete(sighting.alert);
      else alerts.set(sighting.alert, sighting.text);
    });
    bus.subscribe(RIG, (rig, { agent }) => this.#alerts.has(agent) && this.#rigs.set(agent, rig));
    bus.subscribe(
      PROJECTORS,
      ({ projectors }, { agent }) => this.#alerts.has(agent) && this.#projectors.set(agent, projectors),
    );
  }

  /** Each failure, with what to do about it. */
  async run(): Promise<string[]> {
    const asleep = await Promise.all(Object.entries(this.computers).map((computer) => this.#knock(...computer)));
    const others = this.context.site.agents.filter(({ id }) => this.#alerts.has(id));
    const isReady = ({ id }: { id: string }): boolean => this.#presence.get(id) === "ready";
    const absent = Array.from(
      Map.groupBy(others.filter((agent) => !isReady(agent)), ({ host }) => host),
      ([host, agents]) => {
        const names = agents.map(({ id }) => id).join(", ");
        return `Not running on ${host}: ${names}. Check that PC's power and network, and then its log.`;
      },
    );
    // The watch only repeats what others have found, this test among them.
    const found = others.filter((agent) => isReady(agent) && agent.kind.kind !== "watch").flatMap(({ id }) => [
      ...this.#darkProjectors(id),
      ...this.#darkLights(id),
      ...this.#alerts.get(id)!.values(),
    ]);
    return [...asleep.flat(), ...absent, ...found].slice(0, MAX_FAILURES).map((text) => text.slice(0, MAX_FAILURE));
  }

  /** One that has its own alert is named by that. */
  #darkProjectors(agent: string): string[] {
    return (this.#projectors.get(agent) ?? [])
      .filter(({ name, power }) => power !== "on" && !this.#alerts.get(agent)!.has(`projector-${name}`))
      .map(({ name, power, trouble = `is ${power}` }) =>
        `Projector ${name} ${trouble}. Check its power and its panel.`
      );
  }

  #darkLights(agent: string): string[] {
    const rig = this.#rigs.get(agent);
    if (rig === undefined) return [];
    const fixtures = [...rig.fingers, ...rig.ambient];
    const named = (some: typeof fixtures): string => some.map(({ name }) => name).join(", ");
    const unlit = fixtures.filter(({ lamp }) => lamp !== "on");
    const held = fixtures.filter(({ override }) => override);
    return [
      unlit.length > 0 &&
      `Lamps are not lit: ${named(unlit)}. Strike them on the Lights page; a hot one has to cool first.`,
      (rig.blackout || rig.grand_master === 0) && `The ${agent} are blacked out. Bring them up on the Lights page.`,
      held.length > 0 && `An operator still holds ${named(held)}. Release that on the Lights page.`,
    ].filter((failure) => failure !== false);
  }

  async #knock(name: string, { answers }: ComputerConfig): Promise<string[]> {
    if (answers?.scheme !== "tcp") return [];
    const patience = AbortSignal.any([AbortSignal.timeout(KNOCK_MS), this.context.signal]);
    try {
      (await this.context.clock.waitFor(dialTcp(answers.host, answers.port)({ data() {}, closed() {} }, patience)))
        .close();
      return [];
    } catch (error) {
      const cause = `${describeLink(answers)}: ${patience.aborted ? "no answer" : causeOf(error)}`;
      return [`The computer ${name} has not woken (${cause}). Switch it on, and enable Wake-on-LAN in its firmware.`];
    }
  }
}
