// Labelled scenes for fitting: synthetic claps and whistles, random music and real speech, in random rooms and gear.
import type { Random } from "../../../../core/random.ts";
import { resampled } from "../../../../core/signal/resampler.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { whistle } from "../../../../exhibit/twin/sound/hands_and_lips.ts";
import { withPeak } from "../../../../exhibit/twin/sound/resonator.ts";
import { chatter } from "../../../../exhibit/twin/sound/voice.ts";
import { clatter, roughClap } from "./impacts.ts";
import {
  addTo,
  atLevel,
  between,
  colour,
  DRY,
  gain,
  hiss,
  LENGTH,
  overdriven,
  recorded,
  room,
  through,
} from "./rooms.ts";

export interface Material {
  speech: Float32Array[];
  music: Float32Array[];
}

/** The steadiest whistle that there could be. */
function plainTone(random: Random) {
  const length = between(random, 0.25, 1.4) * RATE_HZ;
  const turn = 2 * Math.PI * between(random, 800, 3500) / RATE_HZ;
  const edge = between(random, 50, 1000);
  return Float32Array.from({ length }, (_, i) => Math.min(1, i / edge, (length - i) / edge) * Math.sin(turn * i));
}

export function scene(random: Random, material: Material) {
  const pick = <T>(from: T[]) => from[random.index(from.length)];
  const anywhere = () => random.index(LENGTH - 2000);
  const response = room(random);
  const colouring = colour(random);
  const dry = new Map<string, Float32Array>();
  const track = (name: string) => dry.get(name) ?? dry.set(name, new Float32Array(LENGTH)).get(name)!;
  const voice = () =>
    random.chance(0.15)
      ? chatter(random, RATE_HZ)
      : resampled(pick(material.speech), Math.round(random.uniform(0.85, 1.15) * 16) * 1000, RATE_HZ);
  const claps: number[] = [];
  const kinds = pick([
    ["clap"],
    ["clap"],
    ["clap", "music"],
    ["clap", "music"],
    ["clap", "speech"],
    ["clap"],
    ["speech"],
    ["speech"],
    ["speech"],
    ["speech"],
    ["words"],
    ["words"],
    ["words"],
    ["music"],
    ["music"],
    ["whistle"],
    ["whistle", pick(["music", "speech", "clap"])],
    ["clatter"],
    ["clatter", pick(["speech", "clap"])],
    [],
  ]);
  // Hands a few centimetres from a laptop, in a small room, overload it for as long as the fields look.
  const isClose = kinds[0] === "clap" && random.chance(0.3);
  for (const kind of kinds) {
    if (kind === "music") addTo(track(kind), pick(material.music), -random.index(2.5 * RATE_HZ), 1);
    if (kind === "speech") addTo(track(kind), voice(), random.index(RATE_HZ) - RATE_HZ / 2, 1);
    for (let at = random.index(9000); at < LENGTH - 2000 && kind !== "music" && kind !== "speech";) {
      // Words are cut out with no regard for where they begin, as an editor or a noise gate would.
      const from = random.chance(0.4) ? random.index(1500) : random.index(1.5 * RATE_HZ);
      const sound = kind === "words"
        ? voice().slice(from, from + random.uniform(0.25, 0.6) * RATE_HZ)
        : { clap: () => roughClap(random, isClose), whistle: random.chance(0.2) ? plainTone : whistle, clatter }
          [kind as "whistle"](
            random,
            RATE_HZ,
          );
      addTo(track(kind === "words" ? "speech" : kind), withPeak(sound, 1), at, gain(random.uniform(-6, 0)));
      if (kind === "clap") claps.push(at);
      at += (kind === "clap" ? 0 : sound.length) +
        Math.round(RATE_HZ * between(random, kind === "clap" ? 0.16 : 0.12, 1));
    }
  }
  if (random.chance(0.25)) {
    for (let talker = 0; talker < 24; talker++) addTo(track("babble"), pick(material.speech), anywhere() - RATE_HZ, 1);
  }

  // A clap may be a recording that is played back, with the room and the clipping of wherever it was made.
  const isReplayed = isClose || dry.has("clap") && random.chance(0.35);
  if (isReplayed) {
    dry.set(
      "clap",
      overdriven(through(track("clap"), room(random, false), colour(random)), random.uniform(isClose ? 12 : 0, 42)),
    );
  }
  const isDry = random.chance(
    kinds[0] === "words" || isClose && kinds.length === 1 ? 0.6 : kinds[0] === "speech" ? 0.4 : 0.15,
  );
  const parts = new Map([...dry].map(([name, samples]) => {
    const wet = through(samples, isDry && name !== "babble" ? DRY : response, colouring);
    const level_db = name === kinds[0] || kinds[0] === "words" && name === "speech"
      ? 0
      : name === "babble"
      ? random.uniform(-30, -4)
      : random.uniform(-18, 4);
    return [name, atLevel(wet, level_db)];
  }));
  parts.set("noise", hiss(random, random.uniform(random.chance(0.25) ? -130 : -65, -14)));

  const mix = new Float32Array(LENGTH);
  for (const part of parts.values()) addTo(mix, part, 0, 1);
  const isOverdriven = random.chance(kinds[0] === "clap" && !isReplayed ? 0.5 : 0.15);
  const most_db = kinds.length === 1 && kinds[0] === "clap" ? 36 : 10;
  const peak_db = isOverdriven ? random.uniform(0, most_db) : random.uniform(-35, 0);
  const rate_hz = random.chance(kinds[0] === "words" ? 0.6 : 0.15) ? 8000 : random.chance(0.05) ? 11_025 : RATE_HZ;
  return { samples: recorded(random, mix, peak_db, rate_hz), parts, claps };
}
