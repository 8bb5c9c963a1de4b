/** Red, green and blue, each from 0 to 1. */
export type Colour = readonly [number, number, number];

export const WHITE: Colour = [1, 1, 1];

/** The colour that shows the way out. No visitor is given a hue near it. */
export const EXIT_GREEN: Colour = [0, 1, 0.15];

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Visitors' hues run from turquoise through blue and red to yellow, leaving the greens out. */
const FIRST_HUE_DEG = 170;
const HUE_SPAN_DEG = 255;

/** A visitor's own colour. Golden-ratio steps keep the hues of any run of ids far apart. */
export function visitorColour(id: number): Colour {
  return hue(FIRST_HUE_DEG + HUE_SPAN_DEG * (id * GOLDEN_RATIO % 1), id % 2 === 0 ? 1 : 0.75);
}

/** At full brightness, from red at 0°. */
export function hue(hue_deg: number, saturation = 1): Colour {
  const channel = (offset: number): number => {
    const sector = (offset + hue_deg / 60) % 6;
    return 1 - saturation * Math.max(0, Math.min(sector, 4 - sector, 1));
  };
  return [channel(5), channel(3), channel(1)];
}

export function blend(from: Colour, to: Colour, share: number): Colour {
  return [
    from[0] + share * (to[0] - from[0]),
    from[1] + share * (to[1] - from[1]),
    from[2] + share * (to[2] - from[2]),
  ];
}

/** Red, green and blue, each from 0 to 255. */
export function colourBytes(colour: Colour): number[] {
  return colour.map((part) => Math.round(255 * part));
}
