import { quantile } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import { apart } from "../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../core/floor_plan.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { type Arrival, LISTEN_FOR_MS, TIME_CLAP } from "../../mqtt/topics/microphones.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import { TileLights } from "../tile_lights.ts";
import type { Guide } from "../wizard/wizard.ts";
import { watchStanding } from "./standing.ts";
import type { Card, Spot, Survey } from "./survey.ts";

export const SPOTS = { usual: 20, least: 10 };
const CLAPS = 3;
const COLOURS = { waiting: [0, 60, 255], listening: [255, 140, 0] };
const STILL = { within_m: 0.06, for_ms: 1500, glance_ms: 250 };
/** For the room to fall quiet between the robot's claps. */
const PAUSE_MS = 600;
const MISSES_FOR_A_HINT = 3;

/** Tiles as far from each other as can be, in an order that makes for a short walk. */
function route(plan: FloorPlan, done: readonly Point[], declined: readonly Point[], from: Point): number[] {
  const { tiles } = plan.layout;
  const open = tiles.map((_, tile) => tile).filter((tile) => declined.every((each) => apart(each, tiles[tile]) > 0));
  const chosen: number[] = [];
  const room = (tile: number): number =>
    Math.min(
      apart(tiles[tile], tiles[0]) + 1000,
      ...[...done, ...chosen.map((each) => tiles[each])].map((each) => apart(each, tiles[tile])),
    );
  while (done.length + chosen.length < SPOTS.usual && open.length > 0) {
    const rooms = open.map(room);
    chosen.push(open[rooms.indexOf(rooms.reduce((a, b) => Math.max(a, b)))]);
  }
  const walk: number[] = [];
  for (let at = from; chosen.length > 0; at = tiles[walk.at(-1)!]) {
    walk.push(chosen.sort((a, b) => apart(tiles[b], at) - apart(tiles[a], at)).pop()!);
  }
  return walk;
}

/** For each channel, the median of some claps' timings, once each clap has been lined up with the first. */
function consensus(claps: readonly (number | undefined)[][]): (number | null)[] {
  const model = claps.reduce((a, b) => b.filter(Number.isFinite).length > a.filter(Number.isFinite).length ? b : a);
  const aligned = claps.map((clap) => {
    const shift = quantile(clap.map((each, i) => each! - model[i]!).filter(Number.isFinite), 0.5);
    return clap.map((each) => each! - shift);
  });
  return model.map((_, i) => {
    const timings = aligned.map((clap) => clap[i]).filter(Number.isFinite);
    return 2 * timings.length > claps.length ? quantile(timings, 0.5) : null;
  });
}

function spotOf(place: Point, z_m: number, cards: readonly Card[], claps: readonly Map<string, Arrival[]>[]): Spot {
  const heard = cards.map(({ agent, name, planned }) =>
    claps.map((clap) =>
      planned.map(({ channel }) => clap.get(agent)!.find((each) => each.input === name && each.channel === channel))
    )
  );
  return {
    ...place,
    z_m,
    arrivals_ms: heard.map((card) => consensus(card.map((clap) => clap.map((arrival) => arrival?.after_ms)))),
    clipped: heard.map((card) => card[0].map((_, i) => card.some((clap) => clap[i]?.clipped))),
  };
}

/** Leads the trolley or the person from tile to tile, and times a few claps at each. `player` has the speaker. */
export async function clapAround(survey: Survey, player: string | undefined, guide: Guide): Promise<void> {
  const { bus } = guide.context;
  const plan = floorOf(guide.context);
  const { tiles, entrance } = plan.layout;
  const lights = new TileLights(guide);
  const standing = watchStanding(guide);
  const agents = [...new Set(survey.cards.map(({ agent }) => agent))];
  const isRobot = survey.method === "trolley";
  const declined: Point[] = [];
  let walk = route(plan, survey.spots, declined, tiles[entrance]);
  while (survey.spots.length < SPOTS.usual) {
    const [target] = walk;
    if (target === undefined) throw new Failure("Every tile has been declined. Resume to start on them again.");
    const claps: Map<string, Arrival[]>[] = [];
    let place: Point | undefined = undefined;
    let still_ms: number = 0;
    let misses: number = 0;
    let choice: string | undefined;
    while (claps.length < CLAPS) {
      choice = guide.answered()?.choice;
      if (choice !== undefined) break;
      const now = standing(target);
      // Someone who claps sways, and is still where they were.
      const stays = now && place &&
        apart(now, place) < (still_ms < STILL.for_ms ? STILL.within_m : plan.layout.pitch_m / 2);
      if (!stays) {
        place = now;
        still_ms = 0;
        claps.length = 0;
      }
      const isReady = still_ms >= STILL.for_ms;
      lights.light([{ tile: tiles[target].name, colour: isReady ? COLOURS.listening : COLOURS.waiting }]);
      guide.show(prompt(survey, tiles[target].name, target, isReady ? claps.length : undefined, misses));
      await guide.sleep(isReady && isRobot ? PAUSE_MS : isReady ? 0 : STILL.glance_ms);
      still_ms += STILL.glance_ms;
      if (!isReady) continue;
      const replies = await Promise.all(
        agents.map((agent) =>
          bus.request(TIME_CLAP, agent, { play: isRobot && agent === player }, { timeout_ms: 3 * LISTEN_FOR_MS })
        ),
      );
      misses = replies.some(({ arrivals }) => arrivals.length === 0) ? misses + 1 : 0;
      if (misses === 0) claps.push(new Map(agents.map((agent, i) => [agent, replies[i].arrivals])));
    }
    if (choice === "enough") return;
    if (choice === "other") {
      declined.push(tiles[target]);
      walk = route(plan, survey.spots, declined, tiles[target]);
    } else {
      survey.spots.push(spotOf(place!, survey.height_m, survey.cards, claps));
      walk.shift();
    }
    guide.keep();
  }
}

function prompt(
  { spots, method }: Survey,
  name: string,
  target: number,
  claps: number | undefined,
  misses: number,
): Prompt {
  const [going, doing] = method === "trolley"
    ? [`push the trolley onto the lit tile, ${name}, and stand two tiles away`, "keep quiet while it claps"]
    : [
      `stand in the middle of the lit tile, ${name}`,
      `clap once a second, close to your chest (${claps} of ${CLAPS} heard)`,
    ];
  return {
    text: `Spot ${spots.length + 1} of ${SPOTS.usual}: ${claps === undefined ? going : doing}.`,
    problem: misses < MISSES_FOR_A_HINT
      ? undefined
      : "No clap is heard. Make it louder, and look for an alert from the microphones.",
    target,
    progress: spots.length / SPOTS.usual,
    choices: [
      { id: "other", label: "Another tile" },
      ...spots.length >= SPOTS.least ? [{ id: "enough", label: "That will do" }] : [],
    ],
  };
}
