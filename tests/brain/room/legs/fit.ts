// Scores the tracker of legs on synthetic scans, as it is and with each change that is named, such as `leg_m=0.05`.
import { TUNING } from "../../../../brain/room/legs/tuning.ts";
import { Random } from "../../../../core/random.ts";
import { trackScans } from "../../../../exhibit/components/scanners/recording.ts";
import { score } from "../tracking/score.ts";
import { SCENES } from "./scenes.ts";

const SEEDS = 3;
const scenes = Object.entries(SCENES).map(([name, make]) => ({
  name,
  takes: Array.from({ length: SEEDS }, (_, seed) => make(new Random(`fit/${name}/${seed}`))),
}));
const usual = { ...TUNING };
console.log("For each scene: identity F1, count error, position error in metres, and ids beyond the true number");
for (const changes of ["", ...Deno.args]) {
  const pairs = changes.split(",").filter(Boolean).map((change) => change.split("="));
  Object.assign(TUNING, usual, Object.fromEntries(pairs.map(([key, value]) => [key, Number(value)])));
  const columns = scenes.map(({ name, takes }) => {
    const results = takes.map(({ scanners, truth }) => {
      const tracks = [...trackScans(scanners)];
      const extra = new Set(tracks.map(({ id }) => id)).size - new Set(truth.map(({ id }) => id)).size;
      return { ...score(truth, tracks), extra };
    });
    const mean = (key: keyof typeof results[0]) => results.reduce((sum, result) => sum + result[key], 0) / SEEDS;
    const figures = [mean("f1").toFixed(3), mean("count_error").toFixed(2), mean("position_error_m").toFixed(3)];
    return `${name} ${takes[0].truth.length > 0 ? figures.join(" ") : ""} ${mean("extra").toFixed(1)}`;
  });
  console.log(`${changes || "as it is"}\n  ${columns.join(" | ")}`);
}
