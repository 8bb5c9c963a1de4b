import type { Point } from "../../../core/floor_plan.ts";
import { openStage } from "../../../exhibit/experiments/stage.ts";
import { COLOURS } from "../../../mqtt/topics/floor.ts";
import { CHOOSE_GAME, GAME, type GameName, HAPPENING, type Happening, type Match } from "../../../mqtt/topics/mind.ts";
import { HOLD, type Mode } from "../../../mqtt/topics/room.ts";
import { PRESS } from "../../../mqtt/topics/twin.ts";

const WALKING_M_S = 1.5;
const STEP_S = 0.04;

/** Ada's floor with scripted people on it. They press on its tiles, and see the colours that it is sent. */
export async function scriptedFloor(mode: Mode, places: [number, number][], agents: string[], set: string[] = []) {
  const stage = await openStage("ada", {
    seed: 1,
    set: ["agents.twin.group_size=0", ...set],
    agents: ["floor", "tracker", "modes", "effects", ...agents],
  });
  const { bus, clock, site: { floor } } = stage;
  const plan = floor!;
  const tileAt = (x_m: number, y_m: number) => plan.layout.tiles[plan.nearest(x_m, y_m)];
  const people = places.map(([x, y], i) => {
    const { x_m, y_m } = tileAt(x, y);
    const person = {
      x_m,
      y_m,
      kg: 60 + 12 * i,
      scale: 1,
      goal: undefined as Point | undefined,
      press: (jump = false) =>
        bus.request(PRESS, "twin", {
          presser: `${i}`,
          x_m: person.x_m,
          y_m: person.y_m,
          kg: person.scale * person.kg,
          jump,
        })
          .catch(() => {}),
      /** By so many tiles to the right. */
      jump(tiles: number) {
        person.x_m += tiles * plan.layout.pitch_m;
        person.press(true);
      },
    };
    return person;
  });
  const seen = {
    rgb: new Uint8Array(),
    match: undefined as Match | undefined,
    happenings: [] as (Happening & { t_s: number })[],
  };
  bus.subscribe(COLOURS, ({ rgb }) => seen.rgb = rgb.slice());
  bus.subscribe(GAME, ({ match }) => seen.match = match);
  bus.subscribe(HAPPENING, (happening) => seen.happenings.push({ ...happening, t_s: clock.now_ms() / 1000 }));
  await stage.run(1);
  await stage.ask(HOLD, { mode });

  /** Runs until `script`, which is called for every step, returns true. Says whether it did. */
  const until = async (most_s: number, script: (t_s: number) => unknown = () => {}) => {
    for (let t_s = 0; t_s < most_s; t_s += STEP_S) {
      if (script(t_s) === true) return true;
      for (const person of people) {
        const [dx, dy] = person.goal ? [person.goal.x_m - person.x_m, person.goal.y_m - person.y_m] : [0, 0];
        const part = Math.min(1, WALKING_M_S * STEP_S / Math.hypot(dx, dy));
        Object.assign(person, { x_m: person.x_m + part * dx, y_m: person.y_m + part * dy }).press();
      }
      await stage.run(STEP_S);
    }
    return false;
  };
  return {
    ...stage,
    plan,
    people,
    seen,
    until,
    colour: (tile: number) => [...seen.rgb.subarray(3 * tile, 3 * tile + 3)],
    showing: (...colour: number[]) =>
      plan.layout.tiles.filter((_, tile) => colour.every((byte, i) => seen.rgb[3 * tile + i] === byte)),
    of: (kind: string) => seen.happenings.filter((each) => each.kind === kind),
  };
}

export async function scriptedGame(game: GameName, places: [number, number][]) {
  const floor = await scriptedFloor("sleep", places, ["play"]);
  await floor.until(1);
  await floor.ask(CHOOSE_GAME, { game });
  await floor.ask(HOLD, { mode: "play" });
  await floor.until(10, () => floor.seen.match?.phase === "on");
  return {
    ...floor,
    ball: (): Point | undefined => floor.showing(255, 255, 255)[0],
    scores: () => floor.seen.match!.scores.map(({ score }) => score),
    /** Until the match is over. */
    play: (script: (t_s: number) => void) =>
      floor.until(80, (t_s) => floor.seen.match!.phase === "over" || void script(t_s)),
  };
}
