/// <reference lib="dom" />
import { Random } from "../../../../core/random.ts";
import type { Note } from "../../../../mqtt/topics/music.ts";
import { type Drum, drumOf, type Timbre, timbreOf } from "./timbres.ts";

/** Past this many at once, a note is left out. */
const MAX_VOICES = 64;
const VOICE_LEVEL = 0.3;
const HALL = { length_s: 2.4, wet: 0.35, cutoff_hz: 4500 };
/** After this many time constants a sound is 52 dB down. */
const TAIL = 6;

/** The sources of one note, and when it has died away. */
interface Voice {
  readonly sources: AudioScheduledSourceNode[];
  readonly end_s: number;
}

/** Plays General MIDI notes in a hall, from oscillators and noise alone. */
export class Synthesiser {
  readonly #audio: BaseAudioContext;
  readonly #mix: GainNode;
  readonly #noise: AudioBuffer;
  #sounding: { readonly from_s: number; readonly end_s: number }[] = [];

  constructor(audio: BaseAudioContext) {
    this.#audio = audio;
    const random = new Random("hall");
    const noise = (length_s: number, channels: number, level: (share: number) => number): AudioBuffer => {
      const buffer = audio.createBuffer(channels, Math.round(length_s * audio.sampleRate), audio.sampleRate);
      for (let channel = 0; channel < channels; channel++) {
        const samples = buffer.getChannelData(channel);
        for (let i = 0; i < samples.length; i++) samples[i] = random.uniform(-1, 1) * level(i / samples.length);
      }
      return buffer;
    };
    this.#noise = noise(1, 1, () => 1);
    this.#mix = new GainNode(audio, { gain: VOICE_LEVEL });
    const limiter = new DynamicsCompressorNode(audio, { threshold: -14, knee: 10, ratio: 20, attack: 0.002 });
    this.#mix.connect(limiter).connect(new GainNode(audio, { gain: 0.8 })).connect(audio.destination);
    this.#mix.connect(new BiquadFilterNode(audio, { frequency: HALL.cutoff_hz }))
      .connect(new ConvolverNode(audio, { buffer: noise(HALL.length_s, 2, (share) => 1000 ** -share) }))
      .connect(new GainNode(audio, { gain: HALL.wet })).connect(limiter);
  }

  /** `at_s` is by the audio's clock, and `pan` runs from -1 on the left to 1. */
  play({ program, pitch, velocity, length_ms }: Note, at_s: number, pan: number): void {
    const audio = this.#audio;
    this.#sounding = this.#sounding.filter(({ end_s }) => end_s > audio.currentTime);
    const together = this.#sounding.filter(({ from_s, end_s }) => from_s <= at_s && end_s > at_s).length;
    if (velocity === 0 || together >= MAX_VOICES) return;
    const force = velocity / 127;
    const envelope = new GainNode(audio, { gain: 0 });
    const { sources, end_s } = program === undefined
      ? this.#strike(drumOf(pitch), force, at_s, envelope)
      : this.#sound(timbreOf(program), 440 * 2 ** ((pitch - 69) / 12), force, at_s, length_ms / 1000, envelope);
    const panner = new StereoPannerNode(audio, { pan });
    envelope.connect(panner).connect(this.#mix);
    for (const source of sources) {
      source.start(at_s);
      source.stop(end_s);
    }
    sources[0].onended = () => panner.disconnect();
    this.#sounding.push({ from_s: at_s, end_s });
  }

  #sound(timbre: Timbre, hz: number, force: number, at_s: number, length_s: number, envelope: GainNode): Voice {
    const audio = this.#audio;
    const { wave, ratio, index, attack_s, decay_s, sustain, release_s, brightness, chorus_cents } = timbre;
    const audible = (hz: number): number => Math.min(hz, 0.45 * audio.sampleRate);
    const filter = new BiquadFilterNode(audio, { frequency: audible(200 + hz * brightness * (0.5 + force)), Q: -3 });
    filter.connect(envelope);
    const sources = (chorus_cents ? [-chorus_cents, chorus_cents] : [0])
      .map((detune) => new OscillatorNode(audio, { type: wave, frequency: audible(hz), detune }));
    for (const carrier of sources) carrier.connect(filter);
    const peak = timbre.level * force ** 1.5 / Math.sqrt(sources.length);
    if (index > 0) {
      const modulator = new OscillatorNode(audio, { frequency: audible(hz * ratio) });
      // High notes have fewer partials, as on real instruments.
      const depth = new GainNode(audio, { gain: index * ratio * hz * (0.4 + 0.6 * force) * Math.min(1, 600 / hz) });
      depth.gain.setTargetAtTime(depth.gain.value * Math.max(0.15, sustain), at_s, decay_s / 2);
      modulator.connect(depth);
      for (const carrier of sources) depth.connect(carrier.frequency);
      sources.push(modulator);
    }
    const risen_s = at_s + Math.min(attack_s, length_s);
    envelope.gain.setValueAtTime(0, at_s).linearRampToValueAtTime(peak, risen_s)
      .setTargetAtTime(peak * sustain, risen_s, decay_s).setTargetAtTime(0, at_s + length_s, release_s);
    const end_s = at_s + length_s + TAIL * release_s;
    return { sources, end_s: sustain > 0 ? end_s : Math.min(end_s, risen_s + TAIL * decay_s) };
  }

  #strike({ skin, noise, decay_s }: Drum, force: number, at_s: number, envelope: GainNode): Voice {
    const audio = this.#audio;
    const sources: AudioScheduledSourceNode[] = [];
    if (skin) {
      const tone = new OscillatorNode(audio, { frequency: skin.from * skin.hz });
      tone.frequency.setTargetAtTime(skin.hz, at_s, 0.025);
      tone.connect(new GainNode(audio, { gain: Math.min(1.3, Math.sqrt(300 / skin.hz)) })).connect(envelope);
      sources.push(tone);
    }
    if (noise) {
      const hiss = new AudioBufferSourceNode(audio, { buffer: this.#noise, loop: true });
      hiss.connect(new BiquadFilterNode(audio, { type: "bandpass", frequency: noise.hz }))
        .connect(new GainNode(audio, { gain: noise.level })).connect(envelope);
      sources.push(hiss);
    }
    const risen_s = at_s + 0.002;
    envelope.gain.setValueAtTime(0, at_s).linearRampToValueAtTime(force ** 1.5, risen_s).setTargetAtTime(
      0,
      risen_s,
      decay_s,
    );
    return { sources, end_s: risen_s + TAIL * decay_s };
  }
}
