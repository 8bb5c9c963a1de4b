import { Failure } from "../../core/errors.ts";
import { Random } from "../../core/random.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import { alsaArguments, converting } from "../audio/arecord.ts";
import type { Source } from "../audio/source.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import { dialProgram } from "../link/program.ts";
import { refuseInSimulation } from "../link/simulation.ts";

export const SPEAKER_DEVICE = "$speaker";
export const SPEAKER_RATE_HZ = 48_000;

/** The clap has silence round it, since amplifiers and sound cards swallow the start of what they play. */
const CLAP_S = { at: 0.2, decay: 0.003, whole: 0.6 };
const PLAYING_MS = 3000;

/** A burst of noise between about 700 Hz and 4 kHz, as 16-bit samples. It is the same each time. */
function testClap(): Uint8Array {
  const random = new Random("test clap");
  let treble = 0;
  let bass = 0;
  const samples = Float32Array.from({ length: CLAP_S.whole * SPEAKER_RATE_HZ }, (_, i) => {
    const t_s = i / SPEAKER_RATE_HZ - CLAP_S.at;
    treble += 0.35 * ((t_s < 0 ? 0 : random.uniform(-1, 1) * Math.exp(-t_s / CLAP_S.decay)) - treble);
    bass += 0.09 * (treble - bass);
    return 1.6 * (treble - bass);
  });
  return encodeSamples([samples]);
}

/** The clap robot's voice. An ALSA device is held only while it plays. */
export class Speaker {
  readonly #twin: Link | undefined;

  constructor(private readonly source: Source, private readonly context: EdgeContext) {
    if (source.kind !== "twin") {
      refuseInSimulation(context.site, `the speaker ${source.name}`);
      return;
    }
    const device = { name: SPEAKER_DEVICE, address: { scheme: "twin" }, baud: 0, writesWhileClosed: true } as const;
    this.#twin = context.link(device, { up() {}, down() {}, data() {} });
  }

  /** Resolves once the clap has had time to sound. Rejects with a `Failure` if it cannot be played. */
  async clap(): Promise<void> {
    const { source, context: { clock, signal } } = this;
    if (source.kind !== "alsa") return this.#twin!.write(testClap());
    const samples = `--samples=${CLAP_S.whole * SPEAKER_RATE_HZ}`;
    const program = {
      command: "aplay",
      args: [...alsaArguments(converting(source.name), 1, SPEAKER_RATE_HZ), samples],
      from: "alsa-utils",
    };
    const ended = Promise.withResolvers<string>();
    const channel = await dialProgram(program)({ data() {}, closed: ended.resolve }, signal);
    channel.write(testClap());
    const outcome = await Promise.race([ended.promise, clock.sleep(PLAYING_MS).then(() => "aplay does not finish")]);
    channel.close();
    if (!outcome.endsWith("status 0")) throw new Failure(`the speaker ${source.name} cannot play: ${outcome}`);
  }
}
