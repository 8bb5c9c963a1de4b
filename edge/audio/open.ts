import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { causeOf } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import type { EdgeContext } from "../link/context.ts";
import { type Dial, harmless, Link, type LinkEvents } from "../link/link.ts";
import { dialProgram } from "../link/program.ts";
import { dialArecord } from "./arecord.ts";
import { commandOf, type Source } from "./source.ts";

export interface AudioInput {
  /** The twin serves it by this. */
  readonly name: string;
  readonly source: Source;
  /** How many channels to ask of a source that has no header of its own. */
  readonly channels: number;
  readonly rate_hz: number;
}

const FILE_PERIOD_S = 0.02;

/** Whatever its source, an input is a link that carries a WAV stream, from its header on, each time that it opens. */
export function openSource(input: AudioInput, events: LinkEvents, context: EdgeContext): Link {
  const { source, name, channels, rate_hz } = input;
  if (source.kind === "twin") return context.link({ name, address: { scheme: "twin" }, baud: 0 }, events);
  if (source.kind === "file") {
    return new Link(dialFile(resolve(context.site.folder, source.name), context), events, harmless(context));
  }
  if (source.kind === "ffmpeg") {
    const args = ["-hide_banner", "-loglevel", "error", "-nostdin", "-fflags", "nobuffer", "-f", source.format];
    // A device keeps its own pace, and a generator must be held to real time.
    args.push(...source.format === "lavfi" ? ["-re"] : [], "-i", source.name);
    args.push("-vn", "-c:a", "pcm_s16le", "-flush_packets", "1", "-f", "wav", "-");
    return new Link(dialProgram({ command: "ffmpeg", args, from: "ffmpeg" }), events, context);
  }
  if (source.kind === "alsa") return new Link(dialArecord(source.name, channels, rate_hz), events, context);
  const program = { command: commandOf(source, context.site.folder), args: source.args };
  return new Link(dialProgram(program), withHeader(wavHeader(channels, rate_hz), events), context);
}

/** Puts the header before a stream that has none. */
function withHeader(header: Uint8Array, events: LinkEvents): LinkEvents {
  let start: Buffer | undefined;
  return {
    ...events,
    up() {
      start = Buffer.alloc(0);
      events.up();
    },
    data(bytes) {
      if (start === undefined) return events.data(bytes);
      const held = Buffer.concat([start, bytes]);
      start = held;
      if (held.length < 4) return;
      start = undefined;
      events.data(/^(RIFF|RIFX|RF64|BW64)/.test(held.toString("latin1", 0, 4)) ? held : Buffer.concat([header, held]));
    },
  };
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
        due_ms ??= clock.now_ms();
        const before_ms = due_ms;
        while (!closing.signal.aborted) {
          const block = await clock.waitFor(wav.next());
          if (!block) break;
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
