// Fits the tracker's parameters to the synthetic scenes by an evolution strategy, starting from the shipped values,
// and prints them after each generation. Every generation sees new scenes. No recording of real people is read.
//   deno run tests/brain/room/tracking/fit.ts GENERATIONS SPREAD
import { trackRecording } from "../../../../brain/room/tracking/recording.ts";
import { TUNING } from "../../../../brain/room/tracking/tuning.ts";
import { Random } from "../../../../core/random.ts";
import { type record, SCENES } from "./scenes.ts";
import { score } from "./score.ts";

/** Trials come in mirrored pairs. */
const PAIRS = 8;
const LEARNING_RATE = 1.2;

function loss({ plan, rows, truth }: ReturnType<typeof record>) {
  const { f1, count_error, position_error_m } = score(truth, [...trackRecording(plan, rows)]);
  const present = truth.length / (10 * truth.at(-1)!.t_s);
  return 1 - f1 + count_error / present + 2 * position_error_m;
}

const [generations, spread] = Deno.args.map(Number);
const random = new Random(`fit ${Deno.args}`);
const names = Object.keys(TUNING) as (keyof typeof TUNING)[];
let logs = names.map((name) => Math.log(TUNING[name]));

for (let generation = 0; generation < generations; generation++) {
  const scenes = Object.entries(SCENES).map(([name, scene]) => scene(random.fork(`${name} ${generation}`)));
  const trials = Array.from({ length: PAIRS }, () => names.map(() => random.normal(0, spread)))
    .flatMap((change) => [change, change.map((part) => -part)])
    .map((change) => {
      names.forEach((name, i) => TUNING[name] = Math.exp(logs[i] + change[i]));
      return { change, loss: scenes.reduce((sum, scene) => sum + loss(scene), 0) / scenes.length };
    })
    .sort((a, b) => a.loss - b.loss);
  // Only the ranks count, from 1 for the best to -1 for the worst, so one wild trial cannot throw the search.
  const merit = (rank: number) => 1 - 2 * rank / (trials.length - 1);
  logs = logs.map((log, i) =>
    log + LEARNING_RATE * trials.reduce((sum, { change }, rank) => sum + merit(rank) * change[i], 0) / trials.length
  );
  const values = names.map((name, i) => `${name}=${Number(Math.exp(logs[i]).toPrecision(2))}`);
  console.log(trials[PAIRS].loss.toFixed(3), values.join());
}
