// Where voices and whistles are placed: among Ada's visitors, and by small arrays.
import { globSync } from "node:fs";
import { quantile } from "../../core/arithmetic.ts";
import { apart } from "../../core/floor_layout.ts";
import { Random } from "../../core/random.ts";
import { resampled } from "../../core/signal/resampler.ts";
import { readRecording } from "../../core/wav/file.ts";
import type { Block } from "../../core/wav/samples.ts";
import { spaceAround, USUAL_HEIGHT_M } from "../../edge/microphones/recording.ts";
import { layoutOf, type MicrophoneRow } from "../../edge/microphones/table.ts";
import { RATE_HZ } from "../../edge/microphones/tape.ts";
import { azimuthOf, turn_deg } from "../../edge/microphones/where/direction.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../exhibit/site/site.ts";
import { VisitingCrowd } from "../../exhibit/twin/crowd/visiting_crowd.ts";
import { withPeak } from "../../exhibit/twin/sound/resonator.ts";
import type { Bus } from "../../mqtt/bus.ts";
import { MAKE_SOUND, SOUND } from "../../mqtt/topics/microphones.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";
import { BOARD, convolved, onBoard, seatAtTable } from "../edge/microphones/board.ts";
import { heardIn, wholeFile } from "../edge/microphones/figures.ts";
import { DATA } from "../needs.ts";
import { virtualRoom } from "../support/room.ts";

const TRIALS = 100;
const MIN_CROWD = 15;
const MOUTH_M = [1.1, 1.6] as const;

function untracked(kind: AnyKind): AnyKind {
  if (kind.kind !== SOUND.owner) return kind;
  return {
    ...kind,
    start(config, context) {
      const subscribe = context.bus.subscribe.bind(context.bus) as Bus["subscribe"];
      context.bus.subscribe = (topic, listener) =>
        topic.channel === TRACKS.channel ? () => {} : subscribe(topic, listener);
      return kind.start(config, context);
    },
  };
}

/** One take of each digit by each speaker. */
function digits(): string[] {
  return globSync(`${DATA}/sounds/digits/*_0.wav`).sort();
}

/** Visitors speak and whistle from where they truly are. The microphones know only what the real tracker says. */
export async function placing() {
  const recordings = { speech: digits(), whistle: globSync(`${DATA}/sounds/robotics/whistle/*.wav`).sort() };
  const real = [`agents.twin.recordings=${JSON.stringify(recordings)}`, "agents.twin.microphone_error_m=0.02"];
  await amongVisitors("With the tracker", [], KINDS);
  await amongVisitors("Without it", [], KINDS.map(untracked));
  await amongVisitors("Real recordings, and microphones 2 cm out", real, KINDS);
}

async function amongVisitors(condition: string, overrides: string[], kinds: readonly AnyKind[]) {
  // No topic tells where the twin's visitors are, so this overhears the twin asking its crowd.
  const { people } = VisitingCrowd.prototype;
  let visitors: ReturnType<typeof people> = [];
  VisitingCrowd.prototype.people = function () {
    return visitors = people.call(this);
  };
  await using stack = new AsyncDisposableStack();
  stack.defer(() => void (VisitingCrowd.prototype.people = people));
  const quiet = ["agents.twin.noisiness=0", "agents.music={host: edge}"];
  const room = stack.use(await virtualRoom("ada", [...quiet, ...overrides], { audio: true, kinds }));
  const sounds = room.watcher.collect(SOUND);
  const random = new Random("placing");
  for (const kind of ["whistle", "speech"]) {
    const counts = { recognised: 0, within_1_m: 0, further: 0 };
    for (let trial = 0; trial < TRIALS; trial++) {
      while (visitors.length < MIN_CROWD) await room.run(5);
      const { x_m, y_m } = visitors[random.index(visitors.length)];
      sounds.length = 0;
      await room.ask(MAKE_SOUND, "twin", { kind, x_m, y_m, z_m: random.uniform(...MOUTH_M) });
      await room.run(2.5);
      const sound = sounds.find((each) => each.kind === kind);
      if (sound) counts.recognised++;
      if (sound?.x_m === undefined) continue;
      counts[apart({ x_m, y_m }, { x_m: sound.x_m, y_m: sound.y_m! }) <= 1 ? "within_1_m" : "further"]++;
    }
    console.log(`${condition}: of ${TRIALS} times ${kind}`, JSON.stringify(counts));
  }
}

interface Take {
  readonly block: Block;
  readonly rows: readonly MicrophoneRow[];
  readonly azimuth_deg: number;
}

/** Real spoken digits, at a simulated board and through the measured responses of three neighbours in a line array. */
export async function smallArrays() {
  const voices = [];
  for (const file of digits()) {
    const { samples, rate_hz } = await readRecording(file, { longest_s: 5 });
    voices.push(withPeak(resampled(samples, rate_hz, RATE_HZ), 0.2));
  }
  const random = new Random("small arrays");
  const atTable = voices.map((voice) => {
    const { place, azimuth_deg } = seatAtTable(random);
    return { block: onBoard(voice, place, random), rows: BOARD, azimuth_deg };
  });
  await directions("Four microphones 6 cm across, in a computed room", atTable);
  await directions("Three microphones over 6 cm, by measured responses", await throughLineArray(voices));
}

async function throughLineArray(voices: readonly Float32Array[]): Promise<Take[]> {
  const folder = `${DATA}/arrays/polimi-ula32`;
  const sources: Record<string, number[]> = JSON.parse(Deno.readTextFileSync(`${folder}/geometry.json`)).sources;
  const takes: Take[] = [];
  for (const [name, [x_m, y_m]] of Object.entries(sources)) {
    const { channels, rate_hz } = await wholeFile(`${folder}/${name}`);
    for (const middle of [4, 10, 16, 22, 28]) {
      const neighbours = [middle - 1, middle, middle + 1];
      const voice = new Float32Array(2 * RATE_HZ);
      voice.set(voices[takes.length % voices.length].subarray(0, 1.5 * RATE_HZ), 0.3 * RATE_HZ);
      takes.push({
        block: neighbours.map((channel) => convolved(voice, resampled(channels[channel], rate_hz, RATE_HZ))),
        rows: neighbours.map((channel) => ({ x_m: 0, y_m: 0.03 * channel, z_m: 1.5 })),
        azimuth_deg: azimuthOf([x_m, y_m, 0], [0, 0.03 * middle, 0]),
      });
    }
  }
  return takes;
}

async function directions(condition: string, takes: readonly Take[]) {
  const counts = { takes: takes.length, recognised: 0, placed: 0 };
  const errors_deg: number[] = [];
  for (const { block, rows, azimuth_deg } of takes) {
    const { microphones } = layoutOf(rows);
    const space = spaceAround(microphones.map(({ place }) => place), USUAL_HEIGHT_M);
    const sound = (await heardIn(block, RATE_HZ, { microphones, space })).find(({ kind }) => kind === "speech");
    if (sound) counts.recognised++;
    if (sound?.place) counts.placed++;
    if (sound?.direction) errors_deg.push(turn_deg(sound.direction.azimuth_deg, azimuth_deg));
  }
  const [median, worst] = [0.5, 1].map((share) => quantile(errors_deg, share).toFixed(1));
  console.log(
    `${condition}: ${JSON.stringify(counts)}, ${errors_deg.length} directions, median ${median}°, worst ${worst}°`,
  );
}
