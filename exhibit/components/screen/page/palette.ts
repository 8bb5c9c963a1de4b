import type { Colour } from "../../../../core/colour.ts";
import type { Affect } from "../../../../mqtt/topics/mind.ts";

/** The background's ground, and its lower and upper veils. Colours are in linear light. */
type Sky = Record<"deep" | "mist" | "veil", Colour>;

/** The shaders' uniforms. */
export interface Palette {
  readonly colours: Record<keyof Sky | "cores" | "rims", number[]>;
  /** The strength of each of the tube's tones. */
  readonly strengths: number[];
}

/** The background at the four corners of mood. */
const MOODS: Record<"gloomy" | "serene" | "tense" | "elated", Sky> = {
  gloomy: { deep: [0.001, 0.002, 0.008], mist: [0.004, 0.012, 0.06], veil: [0.012, 0.03, 0.08] },
  serene: { deep: [0.001, 0.004, 0.016], mist: [0.004, 0.05, 0.16], veil: [0.01, 0.2, 0.17] },
  tense: { deep: [0.001, 0.003, 0.006], mist: [0.002, 0.06, 0.12], veil: [0.03, 0.34, 0.1] },
  elated: { deep: [0.004, 0.001, 0.022], mist: [0.2, 0.004, 0.36], veil: [0.03, 0.16, 0.9] },
};

const TONES: Record<"calm" | "joy" | "sadness" | "anger" | "surprise", Record<"core" | "rim", Colour>> = {
  calm: { core: [0.002, 0.09, 0.3], rim: [0.05, 0.6, 0.6] },
  joy: { core: [1, 0.13, 0.002], rim: [1.3, 0.66, 0.03] },
  sadness: { core: [0.002, 0.008, 0.2], rim: [0.03, 0.1, 0.5] },
  anger: { core: [0.3, 0.001, 0.004], rim: [1.2, 0.03, 0.008] },
  surprise: { core: [0.12, 0.02, 0.9], rim: [0.35, 0.95, 1.3] },
};
const CORES = Object.values(TONES).flatMap(({ core }) => core);
const RIMS = Object.values(TONES).flatMap(({ rim }) => rim);

export function paletteOf({ arousal, valence, joy, sadness, anger, surprise }: Affect): Palette {
  // The nearest corner leads, or the middle would be grey.
  const [a, v] = [arousal, valence].map((level) => level ** 4 / (level ** 4 + (1 - level) ** 4));
  const sky = (part: keyof Sky): number[] =>
    [0, 1, 2].map((i) =>
      (1 - a) * ((1 - v) * MOODS.gloomy[part][i] + v * MOODS.serene[part][i]) +
      a * ((1 - v) * MOODS.tense[part][i] + v * MOODS.elated[part][i])
    );
  return {
    colours: { deep: sky("deep"), mist: sky("mist"), veil: sky("veil"), cores: CORES, rims: RIMS },
    strengths: [1 - Math.max(joy, sadness, anger, surprise), joy, sadness, anger, surprise],
  };
}
