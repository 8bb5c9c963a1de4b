// Teaches the built-in keyword from synthetic voices, and writes edge/microphones/what/ada.json. It needs Flite and
// eSpeak NG. Run it after the phone cells have been fitted.
import { quantile } from "../../../../core/arithmetic.ts";
import { Random } from "../../../../core/random.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { stepsOf } from "../../../../edge/microphones/what/features.ts";
import { lessonText } from "../../../../edge/microphones/what/lesson_file.ts";
import { SHAPE_LAG } from "../../../../edge/microphones/what/shapes.ts";
import { distancesIn, nearness } from "../../../../edge/microphones/what/spotter.ts";
import { STEP_S } from "../../../../edge/microphones/what/timbre.ts";
import { ada, chatter } from "../../../../exhibit/twin/sound/voice.ts";
import { ROOT } from "../../../needs.ts";
import { addTo, atLevel, inOrdinaryRoom, LENGTH, room, through } from "./rooms.ts";
import { espeak, flite, randomText } from "./speech.ts";

/** The name is called out on its own. Taking in the pauses around it tells it from the same syllables in other words. */
const PAUSE_STEPS = 5;
/** The takes are of several voices, rooms and ways to say it, so only a few can be near. */
const QUORUM = 3;
const OTHERS = 600;
/** The share of other phrases that may be taken for the name. */
const FALSE_SHARE = 0.01;
const START_S = 0.8;

const random = new Random("ada");
const babble = new Float32Array(LENGTH);
for (let i = 0; i < 60; i++) {
  addTo(babble, chatter(random, RATE_HZ, 8), random.index(LENGTH + RATE_HZ) - 1.5 * RATE_HZ, 1);
}

/** The features of a sound that begins at `START_S`, in a hall with a crowd or in an ordinary room. */
function heard(sound: Float32Array, isInHall: boolean) {
  const track = new Float32Array(LENGTH);
  addTo(track, sound, START_S * RATE_HZ, 1);
  let samples: Float32Array;
  if (isInHall) {
    const hall = room(random, true);
    samples = atLevel(through(track, hall), -20);
    addTo(samples, atLevel(through(babble, hall), random.uniform(-38, -30)), 0, 1);
  } else {
    samples = inOrdinaryRoom(random, track);
  }
  return stepsOf({ samples, rate_hz: RATE_HZ }).map(({ features }) => features);
}

function takeOf(spoken: Float32Array, isInHall: boolean) {
  const isLoud = (sample: number) => Math.abs(sample) > 0.02;
  const word = spoken.subarray(spoken.findIndex(isLoud), spoken.findLastIndex(isLoud));
  const first = Math.round(START_S / STEP_S) + SHAPE_LAG;
  const end = first + Math.round(word.length / RATE_HZ / STEP_S);
  const steps = heard(word, isInHall).slice(first - PAUSE_STEPS, end + PAUSE_STEPS);
  return Float32Array.from(steps.flatMap((features) => [...features]));
}

// Each synthesiser says it as in English and as in German.
const takes = Array.from({ length: 14 }, (_, i) => takeOf(ada(random, RATE_HZ), i >= 2));
for (let i = 0; i < 4; i++) takes.push(takeOf(await espeak(random, "Ada", i < 2 ? "en-gb" : "de"), i % 2 === 0));
for (let i = 0; i < 8; i++) takes.push(takeOf((await flite(random, i < 4 ? "Ada" : "Ahda")).samples, i % 2 === 0));
const lesson = { name: "ada", isWord: true, quorum: QUORUM, takes };

// The limit is as wide as other phrases allow. The twin's chatter comes nearest, since it has the same few syllables.
const others: number[] = [];
while (others.length < OTHERS) {
  const phrase = others.length % 3 ? chatter(random, RATE_HZ) : (await flite(random, randomText(random))).samples;
  others.push(nearness(distancesIn(heard(phrase, random.chance(0.7)), lesson), QUORUM));
}
const limit = quantile(others, FALSE_SHARE);
console.log(`Its limit is ${limit}`);
Deno.writeTextFileSync(`${ROOT}/edge/microphones/what/ada.json`, lessonText({ ...lesson, limit }));
