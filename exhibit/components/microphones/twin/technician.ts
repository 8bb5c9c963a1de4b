import { quantile } from "../../../../core/arithmetic.ts";
import { Failure } from "../../../../core/errors.ts";
import { apart } from "../../../../core/floor_layout.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import type { AgentKind } from "../../../../mqtt/agent.ts";
import { type HeardSound, MAKE_SOUND, SOUND } from "../../../../mqtt/topics/microphones.ts";
import { PRESS, PRESS_LASTS_MS } from "../../../../mqtt/topics/twin.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { withAgent } from "../../../site/amend.ts";
import { configsOf, type HostContext, type Site } from "../../../site/site.ts";
import { twinAgent } from "../../../twin/agent.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";
import type { SoundConfig } from "./acoustics.ts";
import { TROLLEY_HEIGHT_M } from "./soundscape.ts";

/** The standard deviation, along each axis, of where they leave the trolley or hold their hands, and of each clap. */
const SLOPPINESS_M = { standing: 0.1, mark: 0.05, clap: 0.02 };
const HANDS_M = 1.2;
const CLAP_PERIOD_MS = 1000;
const CHECK = { claps: 100, within_m: 0.33, height_m: [0.9, 1.5] };

/** The demo's microphones hang where they should, so that it works as it comes. Here that would leave nothing to find. */
const MISPLACED_M = 0.2;

export function simulateTechnician(workplace: Workplace): Technician {
  return new MicrophonesTechnician(workplace);
}

export function prepareSite(site: Site): Site {
  const [{ microphone_error_m = MISPLACED_M }] = configsOf<SoundConfig>(site, twinAgent.kind);
  return withAgent<SoundConfig>(site, twinAgent as AgentKind<SoundConfig, HostContext>, { microphone_error_m });
}

/** Pushes the clap robot from spot to spot, or claps if there is none, and checks by clapping all over the floor. */
export class MicrophonesTechnician implements Technician {
  #sentTo: Point | undefined;
  #at: Point | undefined;
  #byHand = false;

  constructor(private readonly workplace: Workplace) {
    const { client: { clock }, random } = workplace;
    clock.every(PRESS_LASTS_MS / 2, () => this.#press());
    clock.every(CLAP_PERIOD_MS, () => {
      if (!this.#byHand || this.#at === undefined) return;
      const [x_m, y_m, z_m] = [this.#at.x_m, this.#at.y_m, HANDS_M].map((part) =>
        random.normal(part, SLOPPINESS_M.clap)
      );
      this.#clap(x_m, y_m, z_m);
    });
  }

  follow({ prompt: { choices = [], number, place, problem } }: WizardRun): Steer | undefined {
    if (problem) throw new Failure(problem);
    if (number) {
      this.#byHand = choices[0].id === "hands";
      return { action: "answer", choice: choices[0].id, value: this.#byHand ? HANDS_M : TROLLEY_HEIGHT_M };
    }
    if (place === undefined) return undefined;
    if (this.#sentTo === undefined || apart(this.#sentTo, place) > 0) this.#goTo(place, choices[0].id === "ready");
    return choices[0].id === "ready" ? { action: "answer", choice: "ready" } : undefined;
  }

  #goTo(place: Point, isMark: boolean): void {
    const { random, site } = this.workplace;
    const sloppiness_m = isMark ? SLOPPINESS_M.mark : SLOPPINESS_M.standing;
    const reached = { x_m: random.normal(place.x_m, sloppiness_m), y_m: random.normal(place.y_m, sloppiness_m) };
    this.#sentTo = place;
    // At the floor's edge they keep their weight on it.
    this.#at = site.space!.cells.tileAt(reached.x_m, reached.y_m) < 0 ? place : reached;
    this.#press();
  }

  leave(): void {
    this.#at = undefined;
  }

  async check(): Promise<Verdict> {
    const { client: { bus, clock }, site, random } = this.workplace;
    const { tiles, pitch_m } = site.space!.cells.layout;
    const places = random.fork("check");
    let heard: HeardSound[] = [];
    const cancel = bus.subscribe(SOUND, (sound) => heard.push(sound));
    const misses_m: number[] = [];
    for (let i = 0; i < CHECK.claps; i++) {
      const tile = tiles[places.index(tiles.length)];
      const x_m = tile.x_m + pitch_m * places.uniform(-0.4, 0.4);
      const y_m = tile.y_m + pitch_m * places.uniform(-0.4, 0.4);
      heard = [];
      await this.#clap(x_m, y_m, places.uniform(CHECK.height_m[0], CHECK.height_m[1]));
      await clock.sleep(CLAP_PERIOD_MS);
      const clap = heard.find(({ kind }) => kind === "clap");
      misses_m.push(clap?.x_m === undefined ? Infinity : Math.hypot(clap.x_m - x_m, clap.y_m! - y_m));
    }
    cancel();
    const placed_m = misses_m.filter(Number.isFinite);
    const figures = {
      within_33cm: misses_m.filter((miss) => miss <= CHECK.within_m).length / CHECK.claps,
      placed: placed_m.length / CHECK.claps,
      median_m: quantile(placed_m, 0.5),
    };
    const [within, placed, median] = Object.values(figures).map((figure) => Math.round(100 * figure));
    return {
      figures,
      words: `${within} % of claps within 33 cm; ${placed} % placed at all${
        placed ? `, with a median miss of ${median} cm` : ""
      }`,
    };
  }

  #press(): void {
    const { client: { bus }, twin } = this.workplace;
    const { x_m, y_m } = this.#at ?? {};
    if (x_m !== undefined) {
      bus.request(PRESS, twin, { presser: "trolley", x_m, y_m: y_m!, kg: this.#byHand ? 72 : 20 }).catch(() => {});
    }
  }

  #clap(x_m: number, y_m: number, z_m: number): Promise<unknown> {
    return this.workplace.client.bus.request(MAKE_SOUND, this.workplace.twin, { kind: "clap", x_m, y_m, z_m }).catch(
      () => {},
    );
  }
}
