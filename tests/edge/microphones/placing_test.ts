import assert from "node:assert/strict";
import type { Point } from "../../../core/floor_plan.ts";
import { Random } from "../../../core/random.ts";
import type { Block } from "../../../core/wav/samples.ts";
import { Hearing, type Sound } from "../../../edge/microphones/hearing.ts";
import { spaceAround } from "../../../edge/microphones/recording.ts";
import { layoutOf, type MicrophoneRow } from "../../../edge/microphones/table.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { turn_deg } from "../../../edge/microphones/where/direction.ts";
import { Hall } from "../../../exhibit/twin/sound/hall.ts";
import { Repertoire } from "../../../exhibit/twin/sound/repertoire.ts";
import { BOARD, MIDDLE, onBoard, seatAtTable } from "./board.ts";
import { BOX, CEILING, type Cue, recorded } from "./stage.ts";

const HALL = spaceAround([BOX.least, BOX.most], 1.2, 0);
const PERIOD_S = 2.5;

function heardBy(rows: readonly MicrophoneRow[], block: Block, tracks: readonly Point[] = [], space = HALL): Sound[] {
  const sounds: Sound[] = [];
  const ownSounds = { loudspeakers: undefined, unlessNote() {} };
  const hearing = new Hearing([], space, (sound) => sounds.push(sound), { ownSounds, tracks: () => tracks });
  hearing.open("card", { channels: block.length, rate_hz: RATE_HZ, microphones: layoutOf(rows).microphones });
  hearing.hear("card", block);
  hearing.close("card");
  return sounds;
}

function miss_m({ place }: Sound, { x_m, y_m }: Point): number | undefined {
  return place && Math.hypot(place[0] - x_m, place[1] - y_m);
}

for (const [kind, count] of [["whistle", 50], ["speech", 20]] as const) {
  Deno.test(`in a crowd and with no tracker, ${kind} is placed within 1 m four times in five, and never further`, () => {
    const random = new Random(kind);
    const places = Array.from({ length: count }, () => ({ x_m: random.uniform(-6, 6), y_m: random.uniform(-5, 5) }));
    const cues = places.map(({ x_m, y_m }, i): Cue => [0.5 + PERIOD_S * i, kind, x_m, y_m]);
    const sounds = heardBy(CEILING, recorded(cues, PERIOD_S * cues.length + 0.5, { people: 25 }));
    const misses_m = places.map((place, i) => {
      const sound = sounds.find((each) => each.kind === kind && Math.floor(each.heard_s / PERIOD_S) === i);
      return sound && miss_m(sound, place);
    }).filter((each) => each !== undefined);
    assert.ok(misses_m.length >= 0.8 * count, `${misses_m}`);
    assert.ok(Math.max(...misses_m) <= 1, `${misses_m}`);
  });
}

Deno.test("a voice that arrives only as echoes seldom has a place, even among tracks", () => {
  const listeners = layoutOf(CEILING).microphones;
  const sounds = Array.from({ length: 20 }, (_, seed) => {
    const random = new Random(seed);
    const hall = new Hall(BOX, listeners, random);
    const voice = new Float32Array(RATE_HZ);
    voice.set(new Repertoire(new Map(), random).sound("speech").subarray(0, 0.8 * RATE_HZ), 0.2 * RATE_HZ);
    const block = listeners.map(() => new Float32Array(voice.length));
    for (let at = 0; at < voice.length; at += 320) {
      hall.render(voice.subarray(at, at + 320)).forEach((samples, i) => block[i].set(samples, at));
    }
    const tracks = Array.from({ length: 25 }, () => ({ x_m: random.uniform(-6, 6), y_m: random.uniform(-5, 5) }));
    return heardBy(CEILING, block, tracks);
  }).flat().filter(({ kind }) => kind === "speech");
  const placed = sounds.filter(({ place }) => place !== undefined);
  assert.ok(sounds.length >= 15, `${placed.length} of ${sounds.length}`);
  assert.ok(placed.length <= sounds.length / 5, `${placed.length} of ${sounds.length}`);
});

Deno.test("a track settles a place that is in doubt, and does not move one that is clear", () => {
  const clapper = { x_m: -4, y_m: -3 };
  const stranger = { x_m: 3, y_m: -4 };
  const track = { x_m: clapper.x_m + 0.2, y_m: clapper.y_m - 0.2 };
  const block = recorded([[0.5, "clap", clapper.x_m, clapper.y_m]], 1);
  // One pair tells only a curve across the floor. The stranger is not on it.
  const pair = [0, 3];
  const byPair = (tracks: Point[]) => heardBy(pair.map((i) => CEILING[i]), pair.map((i) => block[i]), tracks)[0];
  assert.equal(byPair([]).place, undefined);
  assert.equal(byPair([stranger]).place, undefined);
  assert.ok(miss_m(byPair([stranger, track]), clapper)! <= 1);

  const [alone] = heardBy(CEILING, block);
  assert.ok(miss_m(alone, clapper)! < 0.1);
  assert.deepEqual(heardBy(CEILING, block, [stranger, { ...clapper, x_m: clapper.x_m + 1 }])[0].place, alone.place);
});

Deno.test("a board 6 cm across gives the direction of a voice, a whistle and a clap, and never a place", () => {
  const random = new Random("board");
  const repertoire = new Repertoire(new Map(), random);
  const space = spaceAround(layoutOf(BOARD).microphones.map(({ place }) => place), 1.2);
  const errors_deg = ["speech", "whistle", "clap"].flatMap((kind) => [kind, kind, kind]).flatMap((kind) => {
    const { place, azimuth_deg } = seatAtTable(random);
    const block = onBoard(repertoire.sound(kind).map((each) => 0.5 * each), place, random);
    const sounds = heardBy(BOARD, block, [{ x_m: place[0], y_m: place[1] }], space);
    assert.ok(sounds.every((sound) => sound.place === undefined), kind);
    const direction = sounds.at(0)?.direction;
    return direction ? turn_deg(direction.azimuth_deg, azimuth_deg) : [];
  });
  assert.ok(errors_deg.length >= 7, `${errors_deg}`);
  assert.ok(Math.max(...errors_deg) <= 8, `${errors_deg}`);
});

Deno.test("a small board gives no direction for a voice from overhead", () => {
  const random = new Random("overhead");
  const voice = new Repertoire(new Map(), random).sound("speech");
  const sounds = heardBy(BOARD, onBoard(voice, [MIDDLE.x_m, MIDDLE.y_m, 2.2], random));
  assert.ok(sounds.length > 0);
  assert.deepEqual(sounds.filter(({ place, direction }) => place || direction), []);
});
