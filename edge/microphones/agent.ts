import { resolve } from "node:path";
import { counted } from "../../core/counted.ts";
import { InputError } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import type { AgentKind, SiteFacts } from "../../mqtt/agent.ts";
import * as topics from "../../mqtt/topics/microphones.ts";
import { TRACKS, type Visitor } from "../../mqtt/topics/room.ts";
import { TONE } from "../../mqtt/topics/speech.ts";
import { Capture } from "../audio/capture.ts";
import { describeSource, needsOf } from "../audio/source.ts";
import type { EdgeContext } from "../link/context.ts";
import { Listener } from "../speech/listener.ts";
import type { EmotionModel } from "../speech/model.ts";
import { readModel } from "../speech/model_file.ts";
import { toneOf } from "../speech/tone.ts";
import {
  filesNamedBy,
  type MicrophonesConfig,
  microphonesConfig,
  planInputs,
  type PlannedInput,
  withTwinLinks,
} from "./config.ts";
import { Hearing } from "./hearing.ts";
import { OwnSounds } from "./own_sounds.ts";
import { published, publishedMap, publishedSpectrum } from "./published.ts";
import { spaceAround } from "./recording.ts";
import { Speaker } from "./speaker.ts";
import { mismatch } from "./table.ts";
import { RATE_HZ } from "./tape.ts";
import { ClapTimer } from "./timing.ts";
import { readLessons } from "./what/lesson_file.ts";
import type { Space } from "./where/map.ts";
import { Wirings } from "./wirings.ts";

const SPECTRUM_PERIOD_MS = 100;
const CHECK_PERIOD_MS = 5000;
/** A channel with this share of the power of its input's loudest is not hearing the room. */
const DEAD = 1e-4;
/** People clap beside the floor too, and a sound from there must not be forced onto it. */
const BESIDE_FLOOR_M = 1.5;
const OLD_TRACKS_MS = 1500;

export const microphonesAgent: AgentKind<MicrophonesConfig, EdgeContext> = {
  kind: "microphones",
  description: "Listens: says what each sound was, and where on the floor.",
  absence: "The room does not answer claps or calls.",
  needs: ({ inputs, speaker }, { folder }) =>
    needsOf([...Object.values(inputs).map(({ source }) => source), ...speaker ? [speaker] : []], folder),
  hasStandIn: true,
  files: filesNamedBy,
  onTwin: withTwinLinks,
  config: microphonesConfig,

  async checkFiles(config, { folder }) {
    const lessons = await readLessons(config.sounds, folder);
    const inputs = await planInputs(config, folder);
    await modelOf(config, folder);
    for (const { source, layout } of inputs) {
      if (source.kind !== "file") continue;
      using wav = await WavFile.open(resolve(folder, source.name));
      const message = mismatch(layout, wav.channels, "the site");
      if (message) throw new InputError({ file: wav.file, message });
    }
    return [
      ...inputs.map(({ name, source, layout }) =>
        `${name} (${describeSource(source)}): ${counted(layout.microphones.length, "microphone")}`
      ),
      `listens for ${[...topics.BUILT_IN_SOUNDS, ...lessons.map(({ name }) => name)].join(", ")}`,
    ];
  },

  async start(config, context) {
    const { bus, clock, site, time } = context;
    const [inputs, lessons, model] = await clock.waitFor(
      Promise.all([
        planInputs(config, site.folder),
        readLessons(config.sounds, site.folder),
        modelOf(config, site.folder),
      ]),
    );
    const wirings = new Wirings(inputs, context);
    await wirings.load();
    const space = { ...spaceOf(site, inputs, config.height_m), sound_m_s: wirings.sound_m_s };
    let heard = 0;
    const lateAudio_s = (): number => Math.max(...hearing.feeds.values().map((feed) => feed.clock.late_s));
    const ownSounds = new OwnSounds(context, lateAudio_s);
    const hearing = new Hearing(lessons, space, (sound) => {
      const t_ms = time.now_ms() - (clock.now_ms() - 1000 * sound.t_s);
      heard++;
      bus.publish(topics.SOUND, published(sound), t_ms);
      if (sound.placing) bus.publish(topics.SOUND_MAP, publishedMap(sound.kind, sound.placing, space));
      timer.heard(sound);
    }, { ownSounds, tracks: followTracks(context) });
    const timer = new ClapTimer(inputs, hearing, config.speaker && new Speaker(config.speaker, context), context);
    // One input is enough for the tone of speech, or each utterance would be told of several times.
    const captures = inputs.map((input, i) => capture(input, hearing, wirings, i === 0 ? model : undefined, context));

    const announce = (): void =>
      bus.publish(topics.MICROPHONES, {
        inputs: wirings.describe(),
        height_m: config.height_m,
        speaker: config.speaker !== undefined,
        kinds: [...topics.BUILT_IN_SOUNDS, ...lessons.map(({ name }) => name)],
      });
    announce();
    bus.serve(topics.TIME_CLAP, async ({ play = false }) => ({ arrivals: await timer.time(play) }));
    bus.serve(topics.SET_MICROPHONES, async (request) => {
      const backup = await wirings.amend(request.inputs);
      space.sound_m_s = wirings.sound_m_s;
      for (const each of captures) each.renew();
      announce();
      return { backup };
    });
    clock.every(SPECTRUM_PERIOD_MS, () => {
      const ears = [...hearing.feeds.values()].flatMap(({ input }) => input.ears.map(({ ear }) => ear));
      if (ears.length > 0) bus.publish(topics.SPECTRUM, publishedSpectrum(ears));
    });
    clock.every(CHECK_PERIOD_MS, () => reportDeadChannels(hearing, context));
    context.report(() => [
      { name: "inputs", label: "Inputs open", value: hearing.feeds.size, unit: "" },
      { name: "sounds", label: "Sounds heard", value: heard, unit: "" },
    ]);
  },
};

/** Feeds one input to `hearing`. Given a `model`, it also publishes the tone of what is said. */
function capture(
  input: PlannedInput,
  hearing: Hearing,
  wirings: Wirings,
  model: EmotionModel | undefined,
  context: EdgeContext,
): Capture {
  const { bus, clock } = context;
  return new Capture(input, {
    objection: (channels) => mismatch(input.layout, channels, "the site"),
    complaint: (reason) =>
      `The microphones of ${input.name} (${describeSource(input.source)}) hear nothing: ${reason}. ` +
      "The room misses claps and calls. If this lasts, check the sound card and its cable.",
    opened: ({ channels, rate_hz }) => {
      const listed = input.layout.microphones.map(({ channel }) => channel);
      const listener = model ? new Listener(RATE_HZ, (said) => bus.publish(TONE, toneOf(model, said))) : undefined;
      const overhear = listener?.push.bind(listener);
      hearing.open(input.name, { channels, rate_hz, microphones: wirings.microphones(input), listed, overhear });
    },
    heard: (block) => hearing.hear(input.name, block, clock.now_ms() / 1000),
    closed: () => hearing.close(input.name),
  }, context);
}

function spaceOf({ space }: SiteFacts, inputs: readonly PlannedInput[], height_m: number): Space {
  if (space) {
    return spaceAround(Object.values(space.cells.bounds).map(({ x_m, y_m }) => [x_m, y_m]), height_m, BESIDE_FLOOR_M);
  }
  return spaceAround(inputs.flatMap(({ layout }) => layout.microphones.map(({ place }) => place)), height_m);
}

/** Returns a function that gives the newest tracks, or none once the tracker has gone quiet. */
function followTracks({ bus, clock }: EdgeContext): () => readonly Visitor[] {
  let newest: readonly Visitor[] = [];
  let heard_ms = -Infinity;
  bus.subscribe(TRACKS, ({ tracks }) => {
    newest = tracks;
    heard_ms = clock.now_ms();
  });
  return () => clock.now_ms() - heard_ms > OLD_TRACKS_MS ? [] : newest;
}

function reportDeadChannels(hearing: Hearing, { alerts }: EdgeContext): void {
  for (const [name, { input: { channels } }] of hearing.feeds) {
    const loudest = Math.max(...channels.values().map(({ power }) => power));
    const dead = [...channels].filter(([, { power }]) => power < DEAD * loudest).map(([channel]) => channel + 1);
    if (dead.length === 0) alerts.clear(`channels-${name}`);
    else {
      const effect = "Sounds are placed less well. Check the cable and the phantom power.";
      alerts.raise(`channels-${name}`, `Channel ${dead.join(", ")} of ${name} is silent. ${effect}`);
    }
  }
}

async function modelOf({ emotion }: MicrophonesConfig, folder: string): Promise<EmotionModel | undefined> {
  return emotion === false ? undefined : await readModel(emotion === true ? undefined : resolve(folder, emotion));
}
