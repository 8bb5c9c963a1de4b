import { existsSync } from "node:fs";
import { join } from "node:path";
import { Anatomy, segregation } from "../../../brain/neurotrophic/anatomy.ts";
import { NeurotrophicMap } from "../../../brain/neurotrophic/map.ts";
import { CRUISE } from "../../../brain/robot/cruise.ts";
import { dominanceOf, KOALA, topographyOf, type VisualMap } from "../../../brain/robot/vision/designs.ts";
import { InputError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { Alignment } from "../../../edge/stereo/alignment.ts";
import { USUAL_RETINA } from "../../../edge/stereo/config.ts";
import { pairAt, readReel } from "../../../edge/stereo/reel.ts";
import { type Pair, Retina, type RetinaDesign } from "../../../edge/stereo/retina.ts";
import { Office, onCircle } from "../../components/robot/twin/office.ts";
import type { Experiment } from "../experiment.ts";
import { mean } from "../statistics.ts";
import { correlations } from "./correlation.ts";
import { CODINGS, type Columns, type KoalaJob, type KoalaResult, OFFSETS_PX, type Topography } from "./koala_runs.ts";

/** The paper's, for ocular dominance. */
const ITERATIONS = { raw: 250_000, "on-off": 50_000, quick: 1000 };
/** A map is looked at after these numbers of iterations, as far as it runs. */
const LOOKS = [0, 500, 1e3, 2e3, 3e3, 5e3, 7e3, 1e4, 1.5e4, 2e4, 3e4, 5e4, 7e4, 1e5, 1.5e5, 2e5, 2.5e5];
/** Four laps of the office at 30 pairs a second. No lap is seen from the same places as another. */
const OFFICE_PAIRS = Math.round(4 * Math.PI * CRUISE.diameter_m * 30 / CRUISE.speed_m_s);
const MIN_PATCHES = 20_000;
const CORRELATED_PAIRS = 300;
const { picture, patch } = USUAL_RETINA;

export const KOALA_EXPERIMENT: Experiment<KoalaJob, KoalaResult> = {
  title: "A Koala grows its visual maps",
  seeds: 5,
  jobs: (seeds, quick, frames) =>
    CODINGS.flatMap((coding) =>
      seeds.map((seed) => ({ seed, coding, frames, iterations: ITERATIONS[quick ? "quick" : coding] }))
    ),

  async findFrames(given) {
    if (given.length > 2) throw new InputError("--frames takes one path, or the left eye's and the right's");
    const eyes = ["left", "right"].map((eye) => join(given[0], eye));
    const paths = given.length === 1 && eyes.some((path) => existsSync(path)) ? eyes : [...given];
    await readReel(paths, picture);
    return paths;
  },

  run,
  conclude: async (runs) => (await import("./koala_findings.ts")).koalaFindings(runs),
};

async function run(job: KoalaJob, progress: (share: number) => void): Promise<KoalaResult> {
  const { pairs, loop } = await film(job);
  const alignment = new Alignment(...picture);
  pairs.forEach((pair) => alignment.add(pair));
  const { vertical_px } = alignment;
  const { whole, patches } = retinalViews(job, loop, vertical_px);
  const grow = grower(job, progress);
  const growTopography = (greys: Pair[]) => grow(topographyOf(KOALA, patch), greys, topography);
  const growColumns = async (greys: Pair[]): Promise<Columns> => {
    const looks = await grow(dominanceOf(KOALA, patch), greys, (anatomy, at) => ({ at, shares: anatomy.dominance() }));
    return {
      course: looks.map(({ at, shares }) => ({ iterations: at, segregation: segregation(shares) })),
      dominance: looks.at(-1)!.shares,
    };
  };
  const pixels = patch[0] * patch[1];
  return {
    pairs: pairs.length,
    vertical_px,
    cross: correlations(whole, USUAL_RETINA, { eye: 1, across: [-20, 50], down: [-15, 15] }),
    auto: correlations(whole, USUAL_RETINA, { eye: 0, across: [-15, 15], down: [-15, 15] }),
    topography: await growTopography(patches.usual),
    columns: [await growColumns(patches.usual), await growColumns(patches.offset)],
    controls: job.coding === "raw" ? undefined : {
      shuffled: (await growTopography(patches.shuffled())).at(-1)!,
      alike: await growColumns(patches.usual.map((grey) => grey.slice().copyWithin(pixels, 0, pixels))),
    },
  };
}

interface RetinalViews {
  /** Some of the pairs, at the size of the picture. */
  readonly whole: Pair[];
  /** At each of the two offsets between the eyes, and with the left eye's pixels in one random order. */
  readonly patches: { usual: Pair[]; offset: Pair[]; shuffled(): Pair[] };
}

function retinalViews({ seed, coding, iterations, frames }: KoalaJob, loop: Pair[], vertical_px: number): RetinalViews {
  const seen = (changes: Partial<RetinaDesign>, every = 1, gaze?: number[]): Pair[] => {
    const retina = new Retina({ ...USUAL_RETINA, coding, ...changes });
    return loop.flatMap((pair, i) => {
      if (i % every !== 0) return [];
      // ON and OFF are changes from the pair before.
      retina.see(loop.at(i - 1)!, vertical_px);
      return [retina.see(pair, vertical_px, gaze)];
    });
  };
  const random = new Random(seed);
  // A short film has fewer patterns than a map has cells, so each showing of it is looked at in another place.
  const reach = [0, 1].map((axis) => (picture[axis] - patch[axis] >> 1) - (axis ? 0 : Math.max(...OFFSETS_PX)));
  const gazes = Array.from(
    { length: frames ? Math.ceil(Math.min(MIN_PATCHES, iterations) / loop.length) : 1 },
    (_, i) => reach.map((most) => i && random.index(2 * most + 1) - most),
  );
  const [usual, offset] = OFFSETS_PX.map((offset_px) => gazes.flatMap((gaze) => seen({ offset_px }, 1, gaze)));
  const lots = Array.from({ length: patch[0] * patch[1] }, () => random.word());
  const order = [...lots.keys()].sort((a, b) => lots[a] - lots[b]);
  const shuffled = (): Pair[] => usual.map((grey) => Uint8Array.from(order, (i) => grey[i]));
  return {
    whole: seen({ patch: picture }, Math.ceil(loop.length / CORRELATED_PAIRS)),
    patches: { usual, offset, shuffled },
  };
}

/** Grows a map on some pairs, and returns what `look` made of it at each of the `LOOKS`. */
type Grow = <T>(map: VisualMap, greys: Pair[], look: (anatomy: Anatomy, at: number) => T) => Promise<T[]>;

function grower({ seed, coding, iterations }: KoalaJob, progress: (share: number) => void): Grow {
  const maps = coding === "raw" ? 3 : 5;
  let done = 0;
  return async ({ design, read }, greys, look) => {
    const map = await NeurotrophicMap.open(design, seed);
    const activity = new Float32Array(map.wiring.afferents);
    const looks = LOOKS.filter((at) => at <= iterations).map((at) => {
      while (map.iterations < at) {
        read(greys[map.iterations % greys.length], activity);
        map.step(activity);
      }
      progress((done + at / iterations) / maps);
      return look(new Anatomy(map.wiring, map.save()), at);
    });
    done++;
    return looks;
  };
}

/** `loop` is the order in which they are shown, which has no cut where it starts again. */
async function film({ seed, frames, iterations }: KoalaJob): Promise<{ pairs: Pair[]; loop: Pair[] }> {
  if (frames) {
    const pairs = await readReel(frames, picture);
    return { pairs, loop: Array.from({ length: 2 * pairs.length - 2 }, (_, turn) => pairAt(pairs, turn)) };
  }
  const office = new Office(new Random(seed).fork("office"));
  const step_m = 4 * Math.PI * CRUISE.diameter_m / OFFICE_PAIRS;
  const pairs = Array.from(
    { length: Math.min(OFFICE_PAIRS, iterations) },
    (_, i) => office.render(onCircle(i * step_m), picture),
  );
  return { pairs, loop: pairs };
}

function topography(anatomy: Anatomy, iterations: number): Topography {
  const cells = anatomy.centres();
  const { side } = KOALA;
  return {
    iterations,
    disorder: anatomy.disorder(),
    field: anatomy.field((side >> 1) * (side + 1)),
    spread: [mean(cells.map(({ spread_x }) => spread_x)), mean(cells.map(({ spread_y }) => spread_y))],
    centres: cells.map(({ x, y }) => ({ x, y })),
  };
}
