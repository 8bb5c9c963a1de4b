import { Timetable } from "../../mqtt/timetable.ts";
import type { Geometry } from "../../mqtt/topics/aiming.ts";
import { AIM_REQUEST_LASTS_MS } from "../../mqtt/topics/aiming.ts";
import { AMBIENT, BEAMS, type ManualLook, type Rig } from "../../mqtt/topics/lights.ts";
import type { Calibrations } from "../aiming/calibrations.ts";
import { Head } from "../aiming/head.ts";
import { Pointer } from "../aiming/pointer.ts";
import type { EdgeContext } from "../link/context.ts";
import { AmbientRing } from "./ambient.ts";
import type { LightsConfig } from "./config.ts";
import type { Desk } from "./desk.ts";
import type { Universes } from "./dmx/universes.ts";
import { Finger } from "./finger.ts";
import { Fingers } from "./fingers.ts";
import { type Look, writeLook } from "./fixtures/look.ts";
import { Ignition, Lamp } from "./lamps.ts";
import type { Plot, Unit } from "./plot.ts";

const HOUSE_FADE_S = 2;
const MAX_SHOWN_LAMPS = 60;
const FIXED: Look = { pan: 0.5, tilt: 0.5, level: 0, open: false, colour: [0, 0, 0], gobo: 0, focus: 0 };

interface Output extends Unit {
  readonly slots: Uint8Array;
  readonly lamp: Lamp;
}

/** All of an agent's fixtures: it turns what everyone wants of them into the next frame. */
export class Stage {
  blackout = false;
  grand_master = 1;
  readonly overrides = new Map<string, ManualLook>();
  readonly timetable: Timetable;
  readonly fingers: Fingers;
  /** The fingers, and then the ambient lights. */
  readonly outputs: readonly Output[];
  readonly #outputOf: ReadonlyMap<Finger, Output>;
  readonly #ring: AmbientRing;
  readonly #ignition: Ignition;
  /** The outputs that have a lamp or a reset, and so something to do while their colour stays. */
  readonly #tended: readonly Output[];
  #ambient = { colours: [] as number[][], priority: 0, until_ms: -Infinity };
  #shownMaster = NaN;

  constructor(
    private readonly config: LightsConfig,
    private readonly plot: Plot,
    private readonly universes: Universes,
    private readonly calibrations: Calibrations<Geometry>,
    private readonly context: EdgeContext,
  ) {
    this.timetable = new Timetable(context);
    this.outputs = [...plot.fingers, ...plot.ambient].map((unit) => ({
      ...unit,
      slots: universes.slots(unit.universe, unit.address, unit.mode.channels),
      lamp: new Lamp(unit.mode.orders, config.lamps),
    }));
    const fingers = plot.fingers.map(({ name, mode, nominal }) =>
      new Finger(name, mode, new Pointer(new Head(nominal), config.motion), Object.values(config.no_go))
    );
    this.fingers = new Fingers(fingers, this.overrides, context);
    this.#outputOf = new Map(fingers.map((finger, i) => [finger, this.outputs[i]]));
    this.#ring = new AmbientRing(plot.ambient.length);
    this.#tended = this.outputs.filter(({ lamp }) => lamp.can("on") || lamp.can("reset"));
    this.#ignition = new Ignition(this.#tended.map(({ lamp }) => lamp), config.lamps.spacing);
    this.recalibrate();
    universes.makeSafe = (universe, slots) => this.#makeSafe(universe, slots);
    context.bus.subscribe(AMBIENT, ({ colours, priority = 0 }) => {
      if (!this.#isQuiet && priority < this.#ambient.priority) return;
      this.#ambient = { colours, priority, until_ms: context.clock.now_ms() + AIM_REQUEST_LASTS_MS };
    });
  }

  recalibrate(): void {
    this.plot.fingers.forEach(({ name, nominal }, i) => {
      this.fingers.all[i].pointer.head = new Head(this.calibrations.of(name) ?? nominal);
    });
  }

  /** Moves everything on, and sends a frame on every universe. */
  step(dt_s: number): void {
    const { universes, fingers, config } = this;
    const isOpen = this.timetable.phase === "open";
    const lampsWanted = this.timetable.wants("lamps");
    for (const { lamp, universe } of this.#tended) {
      lamp.reachable = universes.isLive(universe);
      if (lampsWanted !== undefined) lamp.schedule(lampsWanted);
    }
    this.#ignition.step(dt_s);
    for (const [finger, { lamp, universe }] of this.#outputOf) {
      if (!universes.isLive(universe) || lamp.state === "resetting") finger.lose();
    }
    fingers.step(dt_s, isOpen, (finger) => {
      const { lamp, universe } = this.#outputOf.get(finger)!;
      return lamp.state === "on" && universes.isLive(universe);
    });
    this.#writeFingers();

    const pinned = (lamp: number): number[] | undefined => {
      const look = this.overrides.get(this.plot.ambient[lamp].name);
      return look && (look.colour ?? [255, 255, 255]).map((part) => part * (look.level ?? 1));
    };
    const house = this.#isQuiet || fingers.calibrating || !isOpen;
    const wanted = house ? [config.house] : this.#ambient.colours;
    const changed = this.#ring.step(dt_s, wanted, house && this.overrides.size === 0 ? HOUSE_FADE_S : 0, pinned);
    this.#writeAmbient(changed || this.#master !== this.#shownMaster);
    universes.send();
  }

  /** Sends what the fixtures are to hold while nobody drives them. */
  leave({ house }: { house: boolean }): void {
    for (const { lamp } of this.#tended) lamp.order = undefined;
    for (const finger of this.fingers.all) finger.lose();
    if (house) this.#ring.colours.forEach((_, i, colours) => colours[i] = this.config.house[i % 3] / 255);
    this.#writeFingers();
    this.#writeAmbient(true);
    this.universes.send();
  }

  publishBeams(): void {
    const { count, colours } = this.#ring;
    const shown = Math.min(count, MAX_SHOWN_LAMPS);
    const ambient = Array.from({ length: shown }, (_, i) => {
      const at = 3 * Math.floor(i * count / shown);
      return [at, at + 1, at + 2].map((part) => Math.round(255 * this.#master * colours[part]));
    });
    this.context.bus.publish(BEAMS, { ...this.fingers.report(this.#master), ambient, house: this.#isQuiet });
  }

  /** Changes whenever a lamp does. */
  lampStates(): string {
    return this.#tended.map(({ lamp }) => lamp.state).join();
  }

  describe(): Rig {
    const common = ({ name, model, lamp }: Output) => ({
      name,
      model,
      lamp: lamp.state,
      override: this.overrides.get(name),
    });
    const groups = Map.groupBy(this.outputs.slice(this.plot.fingers.length), ({ name }) => name);
    return {
      blackout: this.blackout,
      grand_master: this.grand_master,
      fingers: this.fingers.all.map(({ name, beam_deg, gobos }, i) => ({
        ...common(this.outputs[i]),
        nominal: this.plot.fingers[i].nominal,
        measured: this.calibrations.of(name),
        beam_deg,
        gobos: [...gobos],
      })),
      ambient: Array.from(groups.values(), (group) => ({ ...common(group.at(-1)!), count: group.length })),
      no_go: Object.entries(this.config.no_go).map(([name, zone]) => ({ name, ...zone })),
    };
  }

  save(): Desk {
    return {
      saved_ms: this.context.clock.wall_ms(),
      blackout: this.blackout,
      grand_master: this.grand_master,
      overrides: Array.from(this.overrides, ([name, look]) => ({ name, look })),
      joints: this.fingers.all.map(({ name, pointer }) => ({ name, ...pointer.joints })),
      lamps: this.#tended.map(({ id, lamp }) => ({ name: id, ...lamp.save() })),
    };
  }

  restore(desk: Desk): void {
    const away_s = Math.max(0, this.context.clock.wall_ms() - desk.saved_ms) / 1000;
    this.blackout = desk.blackout;
    this.grand_master = desk.grand_master;
    for (const { name, look } of desk.overrides) {
      if (this.outputs.some((output) => output.name === name)) this.overrides.set(name, look);
    }
    for (const { name, ...joints } of desk.joints) {
      const finger = this.fingers.all.find((each) => each.name === name);
      if (finger) finger.pointer.joints = joints;
    }
    for (const { name, ...memory } of desk.lamps) {
      this.#tended.find(({ id }) => id === name)?.lamp.restore(memory, away_s);
    }
  }

  get #master(): number {
    return this.blackout || this.timetable.phase === "closed" ? 0 : this.grand_master;
  }

  get #isQuiet(): boolean {
    return this.context.clock.now_ms() >= this.#ambient.until_ms;
  }

  /** Dark fingers, the house colour, and no lamp order or reset, which would go on for as long as it was held. */
  #makeSafe(name: string, frame: Uint8Array): void {
    const [red, green, blue] = this.config.house;
    const level = this.#master;
    const house: Look = { ...FIXED, level, open: level > 0, colour: [red / 255, green / 255, blue / 255] };
    this.outputs.forEach(({ universe, address, mode }, i) => {
      if (universe !== name) return;
      writeLook(
        mode,
        this.fingers.all[i]?.look(0, 0) ?? house,
        frame.subarray(address - 1, address - 1 + mode.channels),
      );
    });
  }

  #writeFingers(): void {
    const t_s = this.context.time.now_ms() / 1000;
    // An operator's override outlasts a restart, and must not light a finger in a room that may be closed.
    const master = this.timetable.isKnown ? this.#master : 0;
    for (const [finger, { mode, slots, lamp }] of this.#outputOf) {
      lamp.busy = finger.inUse;
      writeLook(mode, finger.look(master, t_s, lamp.order), slots);
    }
  }

  #writeAmbient(all: boolean): void {
    const { colours, count } = this.#ring;
    const first = this.plot.fingers.length;
    const level = this.#master;
    this.#shownMaster = level;
    const look: Look = { ...FIXED, level, open: level > 0, order: undefined };
    for (let i = 0; i < count; i++) {
      const { mode, slots, lamp } = this.outputs[first + i];
      if (!all && mode.orders.lamp_on === undefined && mode.orders.reset === undefined) continue;
      look.colour = [colours[3 * i], colours[3 * i + 1], colours[3 * i + 2]];
      look.order = lamp.order;
      writeLook(mode, look, slots);
    }
  }
}
