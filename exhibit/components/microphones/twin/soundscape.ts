import { Failure } from "../../../../core/errors.ts";
import { USUAL_HEIGHT_M } from "../../../../edge/microphones/recording.ts";
import { MAKE_SOUND } from "../../../../mqtt/topics/microphones.ts";
import type { TwinContext, TwinPart } from "../../../twin/part.ts";
import { simulateRoom } from "../../../twin/room.ts";
import { Applause } from "../../../twin/sound/applause.ts";
import { Footfalls } from "../../../twin/sound/footfalls.ts";
import { readRecordings, Repertoire } from "../../../twin/sound/repertoire.ts";
import { type Air, simulateMicrophones, type SoundConfig } from "./acoustics.ts";
import { standIn } from "./stand_in.ts";

/** Ada's clap robot stood about this high (Eng and others 2003, section 5.3). */
export const TROLLEY_HEIGHT_M = 1;

/** How often each visitor makes each sound but a clap, and how high above the floor. */
const HABITS = [
  { kind: "speech", every_s: 250, height_m: [1.1, 1.6] },
  { kind: "whistle", every_s: 900, height_m: [1.1, 1.6] },
  { kind: "ada", every_s: 600, height_m: [1.1, 1.6] },
];

const HANDS_M = [0.9, 1.5] as const;
/** The hall carries only so many sounds at once, so a larger crowd's further steps are lost in its murmur. */
const MAX_STEPS_HZ = 60;

export type Soundscape = TwinPart & Pick<Air, "strike">;

/** The sounds of the twin: those that its visitors make, and those that it is asked for. */
export async function simulateSound(config: SoundConfig, context: TwinContext): Promise<Soundscape> {
  const { bus, clock, site } = context;
  const room = await context.part(simulateRoom);
  const random = context.random.fork("sounds");
  const repertoire = new Repertoire(
    await clock.waitFor(readRecordings(config.recordings, site.folder)),
    random.fork("repertoire"),
  );
  const trolley = () => {
    const weight = room?.pressed().at(-1);
    return weight && [weight.x_m, weight.y_m, TROLLEY_HEIGHT_M] as const;
  };
  const air = config.stand_in ? standIn(context) : await simulateMicrophones(config, repertoire, trolley, context);
  bus.serve(MAKE_SOUND, ({ kind, x_m, y_m, z_m = USUAL_HEIGHT_M }) => {
    if (air === undefined) throw new Failure("the twin has no microphones to hear it");
    repertoire.check(kind);
    air.carry(kind, [x_m, y_m, z_m]);
    return {};
  });
  const applause = room && new Applause(room.plan, room.lights, random.fork("applause"), config.noisiness);
  const footfalls = new Footfalls();
  return {
    devices: air?.devices ?? new Map(),
    strike: (stroke) => air?.strike(stroke),
    step(dt_s) {
      if (air === undefined) return;
      const people = room?.crowd.people() ?? [];
      for (const { kind, every_s, height_m: [low, high] } of HABITS) {
        if (!random.chance(config.noisiness * people.length * dt_s / every_s)) continue;
        const { x_m, y_m } = people[random.index(people.length)];
        air.carry(kind, [x_m, y_m, random.uniform(low, high)]);
      }
      for (const { x_m, y_m } of applause?.step(dt_s, people) ?? []) {
        air.carry("clap", [x_m, y_m, random.uniform(...HANDS_M)]);
      }
      for (const { x_m, y_m } of footfalls.step(dt_s, people).slice(0, Math.ceil(MAX_STEPS_HZ * dt_s))) {
        air.carry("footstep", [x_m, y_m, 0]);
      }
      air.step(people.length);
    },
  };
}
