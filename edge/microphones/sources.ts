import { resolve } from "node:path";
import { causeOf } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import type { EdgeContext } from "../link/context.ts";
import { type Dial, Link, type LinkEvents } from "../link/link.ts";
import { dialProgram } from "../link/program.ts";
import type { PlannedInput, Source } from "./config.ts";

/** Of a period, which is how long a sample can wait in the card, and of the buffer, which rides out a busy PC. */
const ALSA_US = { period: 10_000, buffer: 500_000 };
const FILE_PERIOD_S = 0.02;

/** Whatever its source, an input is a link that carries a WAV stream, from its header on, each time that it opens. */
export function openSource(input: PlannedInput, events: LinkEvents, context: EdgeContext): Link {
  const { source, name, channels, rate_hz } = input;
  if (source.kind === "twin") return context.link({ name, address: { scheme: "twin" }, baud: 0 }, events);
  if (source.kind === "file") {
    return new Link(dialFile(resolve(context.site.folder, source.name), context), events, context);
  }
  if (source.kind === "ffmpeg") {
    const args = ["-hide_banner", "-loglevel", "error", "-nostdin", "-fflags", "nobuffer", "-f", source.format];
    // A device keeps its own pace, and a generator must be held to real time.
    args.push(...source.format === "lavfi" ? ["-re"] : [], "-i", source.name);
    args.push("-vn", "-c:a", "pcm_s16le", "-flush_packets", "1", "-f", "wav", "-");
    return new Link(dialProgram({ command: "ffmpeg", args, from: "ffmpeg" }), events, context);
  }
  // As WAV, arecord stops after 2 GB, which is an hour of six channels.
  const args = [...alsaArguments(source, channels, rate_hz), `-F${ALSA_US.period}`, `-B${ALSA_US.buffer}`];
  const up = (): void => {
    events.up();
    events.data(wavHeader(channels, rate_hz));
  };
  return new Link(dialProgram({ command: "arecord", args, from: "alsa-utils" }), { ...events, up }, context);
}

export function alsaArguments({ name }: Source & { kind: "alsa" }, channels: number, rate_hz: number): string[] {
  return ["-q", `--device=${name}`, "-traw", "-fS16_LE", `-c${channels}`, `-r${rate_hz}`];
}

export function describeSource(source: Source): string {
  // The address of a stream may hold a password.
  return source.kind === "alsa" || source.kind === "file" ? source.name : source.kind;
}

/** Plays a file in a loop, at the clock's pace. */
function dialFile(file: string, { clock }: EdgeContext): Dial {
  return async (events) => {
    const closing = new AbortController();
    const play = async (): Promise<void> => {
      let due_ms: number | undefined;
      for (let format = ""; !closing.signal.aborted;) {
        using wav = await clock.waitFor(WavFile.open(file));
        const { channels, rate_hz } = wav;
        if (format === "") events.data(wavHeader(channels, rate_hz));
        else if (format !== `${channels}/${rate_hz}`) return events.closed("the file has been replaced");
        format = `${channels}/${rate_hz}`;
        const before_ms = due_ms ??= clock.now_ms();
        for (let block; !closing.signal.aborted && (block = await clock.waitFor(wav.next()));) {
          for (let at = 0, step = Math.ceil(FILE_PERIOD_S * rate_hz); at < block[0].length; at += step) {
            const piece = block.map((samples) => samples.subarray(at, at + step));
            due_ms = Math.max(due_ms + 1000 * piece[0].length / rate_hz, clock.now_ms() - 1000);
            await clock.sleep(due_ms - clock.now_ms(), closing.signal);
            events.data(encodeSamples(piece));
          }
        }
        if (due_ms === before_ms) return events.closed("it has no samples");
      }
    };
    play().catch((error) => events.closed(causeOf(error)));
    return await Promise.resolve({ write() {}, close: () => closing.abort() });
  };
}
