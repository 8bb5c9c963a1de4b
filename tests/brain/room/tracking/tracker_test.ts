import assert from "node:assert/strict";
import { type Track, Tracker } from "../../../../brain/room/tracking/tracker.ts";
import { apart, gridLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { Random } from "../../../../core/random.ts";
import { readTable } from "../../../../core/table.ts";
import type { Person } from "../../../../exhibit/twin/crowd/crowd.ts";
import { VisitingCrowd } from "../../../../exhibit/twin/crowd/visiting_crowd.ts";
import { IS_LONG, testWithData } from "../../../needs.ts";
import { ADA, follow, framesOf, record, SCENES } from "./scenes.ts";
import { median, score } from "./score.ts";

/** Steps a tracker at 50 Hz through point weights, given as `[tile, kg]`, and returns its tracks after each frame. */
function press(duration_s: number, loadsAt: (t_s: number) => number[][], tracker = new Tracker(ADA)) {
  return Array.from({ length: 50 * duration_s }, (_, frame) => {
    const load_kg = new Float32Array(ADA.count);
    for (const [tile, kg] of loadsAt(frame / 50)) load_kg[tile] += kg;
    tracker.step(frame / 50, load_kg);
    return tracker.tracks();
  });
}

const idsIn = (frames: Track[][]) => [...new Set(frames.flat().map(({ id }) => id))];

/** Median errors of the nearest track. True velocity is taken over 0.1 s either side; heading counts from 0.5 m/s. */
function errors(truth: (Person & { t_s: number })[], tracks: ReturnType<typeof follow>) {
  const found = Map.groupBy(tracks, ({ t_s }) => t_s);
  const place_m: number[] = [];
  const weight: number[] = [];
  const speed_m_s: number[] = [];
  const heading_deg: number[] = [];
  for (const path of Map.groupBy(truth, ({ id }) => id).values()) {
    for (let i = 1; i < path.length - 1; i++) {
      const [before, person, after] = path.slice(i - 1, i + 2);
      const [track] = (found.get(person.t_s) ?? []).toSorted((a, b) => apart(a, person) - apart(b, person));
      if (track === undefined) continue;
      const true_m_s = apart(before, after) / 0.2;
      const turn_rad = track.heading_rad - Math.atan2(after.y_m - before.y_m, after.x_m - before.x_m);
      place_m.push(apart(track, person));
      weight.push(Math.abs(track.weight_kg / person.weight_kg - 1));
      speed_m_s.push(Math.abs(track.speed_m_s - true_m_s));
      if (true_m_s > 0.5) heading_deg.push(Math.acos(Math.cos(turn_rad)) * 180 / Math.PI);
    }
  }
  return {
    place_m: median(place_m),
    weight: median(weight),
    speed_m_s: median(speed_m_s),
    heading_deg: median(heading_deg),
  };
}

const visit = (seed: number, duration_s: number, options = {}, plan = ADA) => {
  const random = new Random(seed);
  return record(plan, new VisitingCrowd(plan, random.fork("people"), options), random, duration_s);
};

Deno.test("twin groups of 25 are followed live, with their place, weight, speed and heading", () => {
  let f1 = 0;
  for (const seed of [1, 2, 3]) {
    const scene = visit(seed, 120);
    const tracks = follow(scene);
    const measured = { ...score(scene.truth, tracks), ...errors(scene.truth, tracks) };
    console.log(JSON.stringify(measured));
    f1 += measured.f1 / 3;
    assert(measured.count_error < 1.5);
    assert(measured.place_m < 0.22);
    assert(measured.weight < 0.08);
    assert(measured.speed_m_s < 0.2);
    assert(measured.heading_deg < 20);
  }
  // It varies by 0.1 from one crowd to the next.
  assert(f1 > 0.47, `${f1}`);
});

Deno.test("an adult, a child or a wheelchair alone is one track of the right weight", () => {
  for (const [wheelchair_share, child_share] of [[0, 0], [0, 1], [1, 0]]) {
    for (let seed = 1; seed <= 8; seed++) {
      const scene = visit(seed, 60, { group_size: 1, wheelchair_share, child_share });
      const tracks = follow(scene);
      const who = `seed ${seed}, ${scene.truth[0].weight_kg} kg, wheelchair ${wheelchair_share}`;
      assert(score(scene.truth, tracks).f1 > 0.95, who);
      assert(errors(scene.truth, tracks).weight < 0.1, who);
      assert(tracks.every(({ people }) => people === 1), who);
    }
  }
});

Deno.test("20 kg is a person, and a 10 kg bag is not", () => {
  const [person, ...others] = press(3, () => [[50, 20], [300, 10]]).at(-1)!;
  assert.deepEqual(others, []);
  assert(Math.abs(person.weight_kg - 20) < 0.1);
  assert(apart(person, ADA.layout.tiles[50]) < 0.01);
});

Deno.test("people who stand and sway for ten minutes keep their ids", () => {
  const random = new Random(1);
  const frames = press(600, (t_s) => {
    const sway = 0.5 + 0.15 * Math.sin(t_s);
    return [[50, 70], [200, 85 * sway], [201, 85 * (1 - sway)]].map(([tile, kg]) => [tile, random.normal(kg, 0.5)]);
  });
  assert.deepEqual(idsIn(frames), [1, 2]);
  assert.equal(frames.at(-1)!.length, 2);
  assert(frames.at(-1)!.every(({ age_s, speed_m_s }) => age_s > 599 && speed_m_s < 0.15));
});

Deno.test("a point weight dragged from tile to tile is one track, slowly or fast, out and back", () => {
  for (const tiles_hz of [0.5, 2, 5, 8]) {
    const tileAt = (t_s: number) => 197 - Math.abs(15 - Math.min(30, Math.floor(Math.max(0, t_s - 1) * tiles_hz)));
    const frames = press(30 / tiles_hz + 3, (t_s) => [[tileAt(t_s), 70]]);
    assert.deepEqual(idsIn(frames), [1], `${tiles_hz} tiles a second`);
    const behind_m = frames.flatMap(([track], i) => track ? apart(track, ADA.layout.tiles[tileAt(i / 50)]) : []);
    assert(median(behind_m) < 0.33);
  }
});

Deno.test("two point weights that meet on a tile, and turn back, each keep their id", () => {
  const way = [186, 187, 188, 189, 190, 190, 190, 189, 188, 187, 186, 186, 186];
  const frames = press(way.length / 2, (t_s) => {
    const [one, other] = [t_s, Math.max(0, t_s - 0.2)].map((at_s) => way[Math.floor(2 * at_s)]);
    return [[one, 72], [380 - other, 84]];
  });
  const fromLeft = (tracks: Track[]) => tracks.toSorted((a, b) => a.x_m - b.x_m).map(({ id }) => id);
  assert.equal(frames[25].length, 2);
  assert.deepEqual(fromLeft(frames.at(-1)!), fromLeft(frames[25]));
});

Deno.test("someone who jumps up and down stays one person, though each landing is three times their weight", () => {
  for (const [weight_kg, flight_s] of [[30, 0.15], [30, 0.35], [75, 0.15], [75, 0.35]]) {
    const frames = press(10, (t_s) => {
      const period_s = 0.35 + flight_s;
      // A half sine whose impulse carries the weight through the whole period.
      const kg = weight_kg * period_s / 0.35 * Math.PI / 2 * Math.sin(Math.PI * Math.min(1, t_s % period_s / 0.35));
      return [[190, t_s < 3 ? weight_kg : kg < 3 ? 0 : kg]];
    });
    assert.deepEqual(idsIn(frames), [1]);
    assert(frames.flat().every(({ people }) => people === 1));
  }
});

testWithData("a real jump, with its crouch and a landing of six times the weight, is one person", async (data) => {
  const rows = await readTable(`${data}/forces/plates/jump1.csv`, { vertical_N: "number" });
  for (const start_s of [3, 3.02, 3.04, 3.06]) {
    // They first cross the floor, which is how a weight is learnt.
    const tileAt = (t_s: number) => 181 + Math.min(14, Math.floor(2 * t_s));
    const kgAt = (t_s: number) => rows[Math.round(450 * (start_s + Math.max(0, t_s - 8)))].vertical_N / 9.81;
    const frames = press(12, (t_s) => kgAt(t_s) < 3 ? [] : [[tileAt(t_s), kgAt(t_s)]]);
    assert(frames.slice(10).every((tracks) => tracks.length === 1 && tracks[0].id === 1), `from ${start_s} s`);
    assert(Math.abs(frames.at(-1)![0].weight_kg - 71) < 4);
  }
});

Deno.test("people who stand in circles and mingle for minutes are all counted", () => {
  const scene = SCENES.chatting(new Random("mingling"));
  const measured = score(scene.truth, follow(scene));
  console.log(JSON.stringify(measured));
  assert(measured.count_error < 0.1);
  assert(measured.f1 > 0.65);
});

Deno.test("a jump keeps its id, and someone who has gone is dropped within a second", () => {
  const frames = press(6, (t_s) => t_s < 2 || t_s > 2.4 && t_s < 4 ? [[190, 40]] : []);
  assert.deepEqual(idsIn(frames), [1]);
  assert(frames.slice(10, 200).every(({ length }) => length === 1));
  assert.deepEqual(frames.slice(250).flat(), []);
});

Deno.test("two on one tile are a group, and two tracks when they part", () => {
  const frames = press(8, (t_s) => [[190, 80], [t_s < 3 ? 190 : t_s < 4 ? 191 : 192, 65]]);
  assert.deepEqual(frames[140].map(({ people }) => people), [2]);
  assert.deepEqual(frames.at(-1)!.map(({ people }) => people), [1, 1]);
  frames.at(-1)!.forEach(({ weight_kg }, i) => assert(Math.abs(weight_kg - [80, 65][i]) < 5, `${weight_kg} kg`));
});

Deno.test("ids that end up on the wrong people go back to those who have their weight", () => {
  const frames = press(9, (t_s) => t_s < 5 ? [[190, 90], [192, 50]] : [[190, 50], [192, 90]]);
  const idOn = (tracks: Track[], tile: number) => tracks.find((one) => apart(one, ADA.layout.tiles[tile]) < 0.3)?.id;
  assert.deepEqual([frames[240], frames.at(-1)!].map((tracks) => [idOn(tracks, 190), idOn(tracks, 192)]), [[1, 2], [
    2,
    1,
  ]]);
});

Deno.test("ids count up from the first that is given", () => {
  const frames = press(9, (t_s) => [[50 + 100 * Math.floor(t_s / 3), 70]], new Tracker(ADA, { first_id: 500 }));
  assert.deepEqual(idsIn(frames), [500, 501, 502]);
});

Deno.test("10 to 100 frames a second will do, as will frames that are missed, late or in bursts", () => {
  const random = new Random("rates");
  const scene = SCENES.strolling(random);
  const timings: Record<string, (frame: number) => number | undefined> = {
    "10 Hz": (frame) => frame % 5 === 0 ? frame / 50 : undefined,
    "25 Hz": (frame) => frame % 2 === 0 ? frame / 50 : undefined,
    "a fifth missed": (frame) => random.chance(0.2) ? undefined : frame / 50,
    late: (frame) => frame / 50 + random.uniform(0, 0.02),
    bursts: (frame) => Math.ceil(frame / 3) * 3 / 50,
  };
  const steady = score(scene.truth, follow(scene)).f1;
  assert(steady > 0.8, `F1 ${steady}`);
  for (const [name, timeOf] of Object.entries(timings)) {
    const { f1 } = score(scene.truth, follow(scene, timeOf));
    assert(f1 > steady - 0.1, `${name}: F1 ${f1}, against ${steady}`);
  }
  const fast = SCENES.strolling(new Random("rates"), { rate_hz: 100 });
  assert(score(fast.truth, follow(fast)).f1 > steady - 0.1);
});

Deno.test("square and hexagonal tiles of other sizes will do", () => {
  for (
    const [shape, pitch_m] of [["square", 0.3], ["square", 0.5], ["hexagon", 0.4], ["square", 0.8], [
      "hexagon",
      1,
    ]] as const
  ) {
    const side = Math.round(12 / pitch_m);
    const scene = SCENES.strolling(
      new Random("tiles"),
      { plan: new FloorPlan(gridLayout({ shape, pitch_m, columns: side, rows: side })) },
    );
    const { f1 } = score(scene.truth, follow(scene));
    console.log(shape, pitch_m, f1);
    assert(f1 > 0.7, `${shape} of ${pitch_m} m: F1 ${f1}`);
  }
});

if (IS_LONG) {
  Deno.test("250 visitors on 3,600 tiles are counted, with no cap on the number", () => {
    const plan = new FloorPlan(gridLayout({ shape: "hexagon", pitch_m: 0.66, columns: 60, rows: 60 }));
    const scene = visit(1, 90, { group_size: 250 }, plan);
    const tracks = follow(scene).flatMap((track) => Array(track.people).fill(track));
    const counted = (from_s: number) => {
      const within = (rows: { t_s: number }[]) => rows.filter(({ t_s }) => t_s >= from_s && t_s < from_s + 10).length;
      return within(tracks) / within(scene.truth);
    };
    console.log(`counted ${counted(30)} in the crush at the door, ${counted(80)} later`);
    assert(scene.truth.filter(({ t_s }) => t_s === 80).length > 220);
    assert(Math.abs(counted(30) - 1) < 0.05);
    assert(Math.abs(counted(80) - 1) < 0.05);
  });
}

Deno.test("a tracker restored from JSON goes on exactly as the one that was saved", () => {
  const frames = framesOf(SCENES.dense(new Random("saving")));
  const kept = new Tracker(ADA);
  const reborn = new Tracker(ADA);
  frames.slice(0, 500).forEach((load_kg, frame) => {
    if (frame % 37 === 0) {
      reborn.step(frame / 50 + 1, frames[2000]);
      reborn.restore(JSON.parse(JSON.stringify(kept.save())));
    }
    kept.step(frame / 50, load_kg);
    reborn.step(frame / 50, load_kg);
    assert.deepEqual(reborn.tracks(), kept.tracks());
  });
  assert(kept.tracks().length > 10);
});

Deno.test("wild readings give finite tracks with distinct ids, and leave nothing behind", () => {
  const random = new Random("wild");
  const wild = [NaN, Infinity, -40, 1e-30, 3, 20, 70, 300, 2000];
  const noise = () => Array.from({ length: 60 }, () => [random.index(120), wild[random.index(wild.length)]]);
  const frames = press(25, (t_s) => t_s < 20 ? noise() : []);
  assert(frames.flat().length > 0);
  assert(frames.flat().every((track) => Object.values(track).every(Number.isFinite)));
  assert(frames.every((tracks) => idsIn([tracks]).length === tracks.length));
  assert.deepEqual(frames.at(-1), []);
});
