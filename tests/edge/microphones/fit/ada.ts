// Teaches the built-in keyword from synthetic voices, and writes edge/microphones/what/ada.json. It needs espeak-ng.
import { quantile } from "../../../../core/arithmetic.ts";
import { Random } from "../../../../core/random.ts";
import { resampled } from "../../../../core/signal/resampler.ts";
import { readRecording } from "../../../../core/wav/file.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { lessonText } from "../../../../edge/microphones/what/lesson_file.ts";
import { nearness, Warp } from "../../../../edge/microphones/what/spotter.ts";
import { type Example, shapesOf, teach } from "../../../../edge/microphones/what/teaching.ts";
import { ada, chatter } from "../../../../exhibit/twin/sound/voice.ts";
import { ROOT, scratch } from "../../../needs.ts";
import { launch } from "../../../support/cli.ts";
import { room, through } from "./scenes.ts";

const random = new Random("ada");
using folder = scratch();
const spoken = Array.from({ length: 16 }, () => ada(random, RATE_HZ));
for (const language of ["en-us", "en-gb", "de"]) {
  for (const voice of ["m1", "m3", "m7", "f2", "f4", "klatt"]) {
    const file = `${folder.path}/ada.wav`;
    await launch("espeak-ng", ["-v", `${language}+${voice}`, "-s", `${120 + random.index(50)}`, "-w", file, "Ada"])
      .done;
    const { samples, rate_hz } = await readRecording(file, { longest_s: 5 });
    spoken.push(resampled(samples, rate_hz, RATE_HZ));
  }
}
const examples: Example[] = spoken.map((samples, i) => ({
  ...{ file: `take ${i}`, rate_hz: RATE_HZ },
  samples: i % 2 ? samples : through(samples, room(random)).subarray(0, samples.length + 1000),
}));
const { lesson } = teach("ada", examples);

// A hall's echoes put the word further from its takes than they are from each other. So the limit is as wide as other
// words allow: in halls, 1 in 50 of them is nearer.
const others = Array.from({ length: 200 }, () => {
  const samples = through(chatter(random, RATE_HZ), room(random, true)).subarray(0, 3 * RATE_HZ);
  const shapes = shapesOf({ samples, rate_hz: RATE_HZ });
  const warps = lesson.takes.map((take) => new Warp(take));
  return nearness(warps.map((warp) => Math.min(...shapes.map(({ shape }) => (warp.step(shape), warp.distance)))));
});
const limit = quantile(others, 0.02);
console.log(`Its limit is ${limit}, where its takes alone would give ${lesson.limit}`);
Deno.writeTextFileSync(`${ROOT}/edge/microphones/what/ada.json`, lessonText({ ...lesson, limit }));
