// A composer and its synthesisers with no room round them, and independent judges of what they play.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { quantile } from "../../../core/arithmetic.ts";
import { AFFECT, type Affect } from "../../../mqtt/topics/mind.ts";
import { MODE, type Mode } from "../../../mqtt/topics/room.ts";
import { PYTHON, scratch, SOUND_FONT } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { virtualRoom } from "../../support/room.ts";

const LISTEN = `${import.meta.dirname}/listen.py`;

export const CALM: Affect = { arousal: 0.6, valence: 0.5, joy: 0, sadness: 0, anger: 0, surprise: 0 };
/** They differ from calm, and from each other, in the emotion alone. */
export const JOY = { ...CALM, joy: 1 };
export const SADNESS = { ...CALM, sadness: 1 };

export interface Played {
  notes: Record<"at_s" | "length_s" | "channel" | "pitch" | "velocity" | "program" | "pan", number>[];
  stuck: number;
  length_s: number;
}
type Heard = { key: string; tempo_bpm: number };

export const siteText = (agents: object, rest = {}) => JSON.stringify({ version: 1, site: "lab", agents, ...rest });

/** What mido reads in a file and, if asked, what is heard when FluidSynth plays it. */
export async function readFile(file: string, { render = false } = {}) {
  using folder = scratch();
  const wav = `${folder.path}/music.wav`;
  if (render) await launch("fluidsynth", ["-ni", "-R0", "-C0", "-r16000", "-F", wav, SOUND_FONT, file]).done;
  const { code, stderr, json } = await launch(PYTHON, [LISTEN, "file", file, ...render ? [wav] : []]).done;
  assert.equal(code, 0, stderr);
  return json() as Played & Heard & { audio: Heard & { level_db: number } };
}

/** What mido makes of the bytes that a port was sent. */
export async function readWire(bytes: readonly number[]): Promise<Played> {
  const mido = launch(PYTHON, [LISTEN, "wire"], { stdin: "piped" });
  await mido.type(JSON.stringify(bytes));
  return (await mido.done).json();
}

/** A composer that is recorded, in virtual time, and that feels as it is told. */
export async function studio(mode: Mode, affect: Affect, { seed = 1, music = {} } = {}) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const site = folder.write("site.yaml", siteText({ composer: {}, music: { record: "takes", ...music } }));
  const room = stack.use(await virtualRoom(site, [], { seed }));
  await room.run(0.01);
  room.watcher.bus.publish(MODE, { mode, held: true });
  const feel = (affect: Affect) => room.watcher.bus.publish(AFFECT, affect);
  feel(affect);
  const takes = `${folder.path}/takes`;
  const files = () => readdirSync(takes).sort().map((name) => `${takes}/${name}`);
  return { ...room, folder, takes, files, feel, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

/** The figures of a minute of music. The tune is on the first two channels. */
export async function minuteOf(mode: Mode, affect: Affect, seed = 1) {
  await using room = await studio(mode, affect, { seed });
  await room.run(60.1);
  const { notes, stuck, tempo_bpm, key, audio } = await readFile(room.files()[0], { render: true });
  const tune = notes.filter(({ channel }) => channel < 2);
  const mean = (of: "pitch" | "velocity") => tune.reduce((sum, note) => sum + note[of], 0) / tune.length;
  const lead = tune.filter(({ channel }) => channel === 0);
  const legato = quantile(lead.slice(1).map(({ at_s }, i) => lead[i].length_s / (at_s - lead[i].at_s)), 0.5);
  return { stuck, tempo_bpm, key, pitch: mean("pitch"), velocity: mean("velocity"), legato, audio };
}
