import { blend, type Colour, EXIT_GREEN, WHITE } from "../../../core/colour.ts";
import type { Affect } from "../../../mqtt/topics/mind.ts";
import type { Mode } from "../../../mqtt/topics/room.ts";

const TONES: Readonly<Record<Mode, Colour>> = {
  sleep: [0, 0.03, 0.25],
  wake: [1, 0.55, 0.1],
  explore: [0.1, 0.35, 0.5],
  group: [0.45, 0.15, 0.5],
  play: [0.8, 0.2, 0.3],
  leave: EXIT_GREEN,
};
const MOOD = { gloomy: [0.05, 0.15, 0.6], sunny: [1, 0.5, 0.15], strength: 0.4 } as const;
/** Each emotion goes round the ring as a wave with so many crests. */
const WAVES = [
  { emotion: "sadness", colour: [0, 0.05, 0.5], crests: 1, period_s: 12 },
  { emotion: "joy", colour: [1, 0.75, 0.1], crests: 3, period_s: 3 },
  { emotion: "anger", colour: [1, 0, 0], crests: 2, period_s: -1.5 },
  { emotion: "surprise", colour: WHITE, crests: 4, period_s: 2 },
] as const;
const PLACES = 12;

/** Colours round the ring: the mode's tone, warmed by valence and brightened by arousal, under waves of emotion. */
export function ambience(mode: Mode, affect: Affect | undefined, t_s: number): Colour[] {
  // The way out must stay green, however the room feels about it.
  if (affect === undefined || mode === "leave") return [TONES[mode]];
  const mood = blend(TONES[mode], blend(MOOD.gloomy, MOOD.sunny, affect.valence), MOOD.strength * affect.arousal);
  return Array.from({ length: PLACES }, (_, place) => {
    const felt = WAVES.reduce((under: Colour, { emotion, colour, crests, period_s }) => {
      const crest = 0.5 + 0.5 * Math.cos(2 * Math.PI * (crests * place / PLACES - t_s / period_s));
      return blend(under, colour, affect[emotion] * crest * 0.8);
    }, mood);
    return blend([0, 0, 0], felt, 0.5 + 0.5 * affect.arousal);
  });
}
