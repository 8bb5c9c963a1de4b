import { quantile } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import { apart } from "../../core/floor_layout.ts";
import type { Point } from "../../core/floor_plan.ts";
import { spaceOf } from "../../mqtt/agent.ts";
import { type Arrival, LISTEN_FOR_MS, TIME_CLAP } from "../../mqtt/topics/microphones.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import { pointOut } from "../targets/site_targets.ts";
import type { Target, Targets } from "../targets/targets.ts";
import { NOBODY_TRACKED } from "../targets/tracked.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Card, Spot, Survey } from "./survey.ts";

export const SPOTS = { usual: 20, least: 10 };
const CLAPS = 3;
const COLOURS = { waiting: [0, 60, 255], listening: [255, 140, 0] };
const STILL = { within_m: 0.06, sway_m: 0.25, for_ms: 1500, glance_ms: 250 };
/** For the room to fall quiet between the robot's claps. */
const PAUSE_MS = 600;
const MISSES_FOR_A_HINT = 3;
const UNSEEN_FOR_A_HINT_MS = 20_000;
const NO_CLAP = "No clap is heard. Make it louder, and look for an alert from the microphones.";

export interface Clapping {
  readonly survey: Survey;
  /** The agent that has the speaker. */
  readonly player: string | undefined;
  readonly targets: Targets;
  readonly guide: Guide;
}

/** By agent. */
type Clap = Map<string, Arrival[]>;

/** A room with few marks has one spot for each. */
export function spotsFor({ noun, all }: Targets): number {
  return noun === "mark" ? Math.min(SPOTS.usual, all.length) : SPOTS.usual;
}

/** Targets as far from each other as can be, in an order that makes for a short walk. */
function route(targets: Targets, done: readonly Point[], declined: readonly Point[], from: Point): Target[] {
  const open = targets.all.filter((target) => declined.every((each) => apart(each, target) > 0));
  const chosen: Target[] = [];
  const room = (target: Target): number =>
    Math.min(apart(target, targets.all[0]) + 1000, ...[...done, ...chosen].map((each) => apart(each, target)));
  while (done.length + chosen.length < spotsFor(targets) && open.length > 0) {
    const rooms = open.map(room);
    chosen.push(open[rooms.indexOf(rooms.reduce((a, b) => Math.max(a, b)))]);
  }
  const walk: Target[] = [];
  for (let at = from; chosen.length > 0; at = walk.at(-1)!) {
    walk.push(chosen.sort((a, b) => apart(b, at) - apart(a, at)).pop()!);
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

function spotOf(place: Point, z_m: number, cards: readonly Card[], claps: readonly Clap[]): Spot {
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

/** Leads the trolley or the person from target to target, and times a few claps at each. */
export async function clapAround(clapping: Clapping): Promise<void> {
  const { survey, targets, guide } = clapping;
  const { tiles, entrance } = spaceOf(guide.context).cells.layout;
  const declined: Point[] = [];
  let walk = route(targets, survey.spots, declined, tiles[entrance]);
  while (survey.spots.length < spotsFor(targets)) {
    const [target] = walk;
    if (target === undefined) {
      throw new Failure(`Every ${targets.noun} has been declined. Resume to start on them again.`);
    }
    const outcome = await clapAt(target, clapping);
    if (outcome === "enough") return;
    if (typeof outcome === "string") {
      declined.push(target);
      walk = route(targets, survey.spots, declined, target);
    } else {
      survey.spots.push(outcome);
      walk.shift();
    }
    guide.keep();
  }
}

/** Waits until someone stands still at a target, and times their claps. Returns the operator's choice if one comes first. */
async function clapAt(target: Target, clapping: Clapping): Promise<Spot | string> {
  const { survey, targets, guide } = clapping;
  // Nothing senses who stands on a mark, so they say when they do.
  if (targets.noun === "mark") {
    const going = prompt(clapping, target, undefined);
    const ready = { id: "ready", label: "Ready", usual: true };
    const { choice } = await guide.ask({ ...going, choices: [ready, ...going.choices!] });
    if (choice !== "ready") return choice;
  }
  const isRobot = survey.method === "trolley";
  const sway_m = Math.max(STILL.sway_m, spaceOf(guide.context).cells.layout.pitch_m / 2);
  const claps: Clap[] = [];
  let place: Point | undefined = undefined;
  let still_ms: number = 0;
  let misses: number = 0;
  let unseen_ms: number = 0;
  while (claps.length < CLAPS) {
    const answer = guide.answered();
    if (answer) return answer.choice;
    const now = targets.standing(target);
    // Someone who claps sways, and is still where they were.
    const stays = now && place && apart(now, place) < (still_ms < STILL.for_ms ? STILL.within_m : sway_m);
    if (!stays) {
      place = now;
      still_ms = targets.noun === "mark" ? STILL.for_ms : 0;
      claps.length = 0;
    }
    unseen_ms = now ? 0 : unseen_ms + STILL.glance_ms;
    const isReady = still_ms >= STILL.for_ms;
    const isLost = targets.noun === "place" && unseen_ms > UNSEEN_FOR_A_HINT_MS;
    const problem = misses >= MISSES_FOR_A_HINT ? NO_CLAP : isLost ? NOBODY_TRACKED : undefined;
    targets.light({ target, colour: isReady ? COLOURS.listening : COLOURS.waiting });
    guide.show({ ...prompt(clapping, target, isReady ? claps.length : undefined), problem });
    await guide.sleep(isReady && isRobot ? PAUSE_MS : isReady ? 0 : STILL.glance_ms);
    still_ms += STILL.glance_ms;
    if (!isReady) continue;
    const clap = await timeClap(clapping);
    misses = clap ? 0 : misses + 1;
    if (clap) claps.push(clap);
  }
  return spotOf(place!, survey.height_m, survey.cards, claps);
}

/** Undefined unless every agent heard it. */
async function timeClap({ survey, player, guide }: Clapping): Promise<Clap | undefined> {
  const agents = [...new Set(survey.cards.map(({ agent }) => agent))];
  const replies = await Promise.all(agents.map((agent) => {
    const play = survey.method === "trolley" && agent === player;
    return guide.context.bus.request(TIME_CLAP, agent, { play }, { timeout_ms: 3 * LISTEN_FOR_MS });
  }));
  if (replies.some(({ arrivals }) => arrivals.length === 0)) return undefined;
  return new Map(agents.map((agent, i) => [agent, replies[i].arrivals]));
}

/** `claps` is how many have been heard, or undefined while the clapper is on the way. */
function prompt({ survey: { spots, method }, targets, guide }: Clapping, target: Target, claps?: number): Prompt {
  const where = targets.describe(target);
  const isRobot = method === "trolley";
  const going = isRobot
    ? `push the trolley onto ${where}, and stand ${targets.noun === "tile" ? "two tiles" : "two paces"} away`
    : `stand ${{ tile: "in the middle of", mark: "on", place: "near" }[targets.noun]} ${where}`;
  const doing = isRobot
    ? "keep quiet while it claps"
    : `clap once a second, close to your chest (${claps} of ${CLAPS} heard)`;
  return {
    text: `Spot ${spots.length + 1} of ${spotsFor(targets)}: ${claps === undefined ? going : doing}.`,
    ...pointOut(guide, target),
    progress: spots.length / spotsFor(targets),
    choices: [
      { id: "other", label: `Another ${targets.noun}` },
      ...spots.length >= SPOTS.least ? [{ id: "enough", label: "That will do" }] : [],
    ],
  };
}
