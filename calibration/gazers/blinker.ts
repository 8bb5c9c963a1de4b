import { Failure } from "../../core/errors.ts";
import type { Vector } from "../../core/vector.ts";
import { uprightOn } from "../../edge/gazers/optics.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { JOG_LASTS_MS, type Joints } from "../../mqtt/topics/aiming.ts";
import { JOG_GAZER, SPOT, type Stance } from "../../mqtt/topics/gazers.ts";
import { TileLights } from "../targets/tile_lights.ts";
import type { Guide } from "../wizard/wizard.ts";
import { aimings, type Eye, type Spot } from "./projection.ts";
import type { Sighting } from "./solve.ts";
import type { Entry } from "./survey.ts";

const WHITE = [255, 255, 255];
/** For a tile's lamps to follow. It also keeps the blinking under two a second, whatever else takes no time. */
const LAMP_MS = 300;
const ARRIVAL = { poll_ms: 200, limit_ms: 20_000 };
/** The longest latency of a video, and then the wait for its first picture. */
const SPOT_TIMEOUT_MS = 20_000;
const STRIKES = 3;

/** One step's hold on the floor and the gazers. It gives up on a gazer that keeps failing, and notes why. */
export class Blinker {
  readonly #lights: TileLights;
  readonly #held = new Map<Entry, Stance>();
  readonly #strikes = new Map<Entry, number>();

  constructor(private readonly guide: Guide) {
    this.#lights = new TileLights(guide);
    const hold = (): void => this.#held.forEach((_, entry) => this.#jog(entry).catch(() => {}));
    guide.signal.addEventListener("abort", guide.context.clock.every(JOG_LASTS_MS / 3, hold));
  }

  /** The ways for a gazer to put a place near a spot of its picture, the nearest first. */
  ways(entry: Entry, eye: Eye, place: Vector, spot: Spot): Joints[] {
    const from = this.#held.get(entry)?.pan ?? 0.5;
    return aimings(eye, place, spot).filter(entry.upright_only ? uprightOn(entry.nominal.geometry) : () => true)
      .sort((a, b) => Math.abs(a.pan - from) - Math.abs(b.pan - from));
  }

  /** Turns the gazers, blinks a tile once, and returns what they saw of it. */
  async blink(tile: number, stances: ReadonlyMap<Entry, Stance>): Promise<Map<Entry, Sighting>> {
    const { guide } = this;
    const { bus } = guide.context;
    const sightings = new Map<Entry, Sighting>();
    if (stances.size === 0) return sightings;
    const looking = new Set(stances.keys());
    const withEach = async (work: (entry: Entry) => Promise<void>): Promise<void> => {
      await Promise.all([...looking].map((entry) =>
        work(entry).catch((error) => {
          if (!(error instanceof Failure)) throw error;
          looking.delete(entry);
          this.#strike(entry, error.message.replace(/^\S+ refused "[\w-]+": /, ""));
        })
      ));
      guide.signal.throwIfAborted();
    };

    await withEach((entry) => this.#turn(entry, stances.get(entry)!));
    const { name } = floorOf(guide.context).layout.tiles[tile];
    for (const phase of ["before", "lit", "after"] as const) {
      if (phase !== "before") {
        const isTaken = await this.#lights.light(phase === "lit" ? [{ tile: name, colour: WHITE }] : []);
        if (!isTaken) throw new Failure("A floor agent does not answer, so no tile can be blinked.");
        await guide.sleep(LAMP_MS);
      }
      await withEach(async (entry) => {
        const request = { gazer: entry.name, phase };
        const { blob } = await bus.request(SPOT, entry.agent, request, { timeout_ms: SPOT_TIMEOUT_MS });
        if (blob) sightings.set(entry, { tile, stance: this.#held.get(entry)!, blob });
      });
    }
    looking.forEach((entry) => this.#strikes.delete(entry));
    guide.keep();
    return sightings;
  }

  async #turn(entry: Entry, goal: Stance): Promise<void> {
    this.#held.set(entry, goal);
    for (let waited_ms = 0; waited_ms < ARRIVAL.limit_ms; waited_ms += ARRIVAL.poll_ms) {
      const { stance, arrived, problem } = await this.#jog(entry);
      if (problem) throw new Failure(problem);
      if (arrived) return void this.#held.set(entry, stance);
      await this.guide.sleep(ARRIVAL.poll_ms);
    }
    throw new Failure("it does not get to where it is sent");
  }

  #jog(entry: Entry): Promise<{ stance: Stance; arrived: boolean; problem?: string }> {
    return this.guide.context.bus.request(JOG_GAZER, entry.agent, { gazer: entry.name, ...this.#held.get(entry)! });
  }

  #strike(entry: Entry, problem: string): void {
    const strikes = (this.#strikes.get(entry) ?? 0) + 1;
    this.#strikes.set(entry, strikes);
    if (strikes >= STRIKES) entry.problem = problem;
  }
}
