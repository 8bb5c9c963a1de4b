import { resolve } from "node:path";
import { rounded } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import type { Timetable } from "../../mqtt/timetable.ts";
import type { Figure } from "../../mqtt/topics/system.ts";
import * as topics from "../../mqtt/topics/tissue.ts";
import type { EdgeContext } from "../link/context.ts";
import type { TissueConfig } from "./config.ts";
import { Electrodes, type Reduced } from "./electrodes.ts";
import { Probe } from "./probe.ts";
import { RawFiles } from "./raw_files.ts";
import { Stimulator } from "./stimulator.ts";
import { tracer } from "./traces.ts";

/** A little under a sound card's usual period. */
const MIN_GAP_MS = 8;
/** A probe is refused for this long after a stimulus. */
const BUSY_MS = 1000;
/** Without samples for this long, nobody knows what the pulses do, and they stop. */
const BLIND_MS = 300;

type Calibration = ReturnType<typeof topics.tissueCalibration.parse>;
type ProbeRequest = ReturnType<typeof topics.PROBE.schema.parse>;

/** What lasts for as long as the recording device stays open. */
interface Recording {
  readonly electrodes: Electrodes;
  readonly files?: RawFiles;
  trace(reduced: Reduced): void;
}

/** A piece of tissue between its stimulator and its electrodes. It is stimulated only while its signal is heard. */
export class Preparation {
  readonly #stimulator: Stimulator;
  #recording: Recording | undefined;
  #probing: { probe: Probe; thresholds?: topics.Sided } | undefined;
  /** The artefacts' lag in the last recording, from which the next one starts. */
  #lag_s = 0;
  #heard_ms = -Infinity;
  #published_ms = -Infinity;
  #stimulated_ms = -Infinity;

  constructor(
    private readonly config: TissueConfig,
    public calibration: Calibration | undefined,
    private readonly context: EdgeContext,
  ) {
    this.#stimulator = new Stimulator(config.stimulator, {
      pulse: (side, at_s) => this.#recording?.electrodes.pulse(side, at_s),
      heard: () => this.#detectSpikes(),
    }, context);
  }

  startRecording(rate_hz: number): void {
    const { config, context } = this;
    const electrodes = new Electrodes(rate_hz, config, this.#lag_s);
    const files = config.save_raw
      ? new RawFiles(resolve(context.site.folder, config.save_raw), rate_hz, context)
      : undefined;
    const trace = tracer(electrodes, (peaks) => context.bus.publish(topics.TRACES, { peaks }));
    this.#recording = { electrodes, files, trace };
  }

  /** Takes some samples of every channel of the recording device. */
  hear(block: readonly Float32Array[]): void {
    this.#heard_ms = this.context.clock.now_ms();
    const signals = this.config.electrodes.map((channel) => block[channel - 1]);
    this.#recording!.electrodes.hear(signals, this.#heard_ms / 1000);
    this.#detectSpikes();
  }

  stopRecording(): void {
    if (this.#recording === undefined) return;
    const { electrodes, files } = this.#recording;
    files?.close();
    this.#lag_s = electrodes.lag.samples / electrodes.rate_hz;
    this.#recording = undefined;
  }

  /** Follows a stimulus of the closed loop, unless a probe has the stimulator. */
  stimulate(rates_hz: topics.Sided, lamp: Parameters<Stimulator["want"]>[1]): void {
    if (this.#probing) return;
    this.#stimulated_ms = this.context.clock.now_ms();
    this.#stimulator.want(this.#capped(rates_hz, this.calibration?.cap_hz), lamp, topics.STIMULUS_LASTS_MS);
  }

  /** Stimulates at fixed rates for a while, and measures the response. */
  async probe(
    { rates_hz, for_s, thresholds }: ProbeRequest,
    timetable: Timetable,
  ): Promise<ReturnType<Probe["result"]>> {
    const { config, context: { clock } } = this;
    const stimulator = this.#stimulator;
    timetable.requireOpen();
    if (this.#probing || clock.now_ms() - this.#stimulated_ms < BUSY_MS) {
      throw new Failure("it is in use; pause the protocol first");
    }
    if (!stimulator.isReady) throw new Failure("its stimulator is not ready; see the Health page");
    if (!this.#recording || !this.#isHearing()) throw new Failure("its electrodes give no signal; see the Health page");
    const probe = new Probe(this.#recording.electrodes);
    this.#probing = { probe, thresholds };
    stimulator.want(this.#capped(rates_hz), undefined, 1000 * for_s);
    // The response to the last pulse is waited for too.
    await clock.sleep(1000 * for_s + 2 * topics.RESPONSE_BINS);
    this.#probing = undefined;
    timetable.requireOpen();
    if (probe.electrodes !== this.#recording?.electrodes || !stimulator.isReady) {
      throw new Failure("a device dropped out");
    }
    return probe.result((noise) => config.threshold ?? config.deviations * noise);
  }

  figures(): Figure[] {
    const stimulator = this.#stimulator;
    const { fit, lag, rate_hz = NaN } = this.#recording?.electrodes ?? {};
    const drift = (fit?.drift ?? NaN) - stimulator.fit.drift;
    return [
      { name: "pulses", label: "Pulses", value: stimulator.counts[0] + stimulator.counts[1] },
      { name: "damaged", label: "Damaged reports", value: stimulator.damaged },
      {
        name: "drift_ppm",
        label: "Stimulator's clock, against the recorder's",
        value: Math.round(1e6 * drift),
        unit: "ppm",
      },
      {
        name: "lag_ms",
        label: "Artefacts' lag",
        value: lag?.isLocked ? rounded(1000 * lag.samples / rate_hz, 2) : NaN,
        unit: "ms",
      },
    ];
  }

  #detectSpikes(): void {
    if (this.#recording === undefined) return;
    const { electrodes, trace, files } = this.#recording;
    const stimulator = this.#stimulator;
    const now_ms = this.context.clock.now_ms();
    const thresholds = this.#probing?.thresholds ?? this.calibration?.thresholds;
    for (const [side, detector] of electrodes.detectors.entries()) {
      detector.fixedThreshold = this.config.threshold ?? thresholds?.[side];
    }
    let isFresh = false;
    while (true) {
      const reduced = electrodes.next(stimulator.known_s, now_ms / 1000);
      if (!reduced) break;
      trace(reduced);
      files?.add(reduced);
      this.#probing?.probe.add(reduced);
      isFresh = true;
    }
    if (!isFresh || !stimulator.isReady || now_ms - this.#published_ms < MIN_GAP_MS) return;
    this.#published_ms = now_ms;
    this.context.bus.publish(topics.FIRING, {
      rates_hz: topics.eachSide((side) => rounded(electrodes.detectors[side].firing_hz, 1)),
      stimulus_hz: stimulator.rates_hz,
      pulses: [...stimulator.counts],
    });
  }

  #isHearing(): boolean {
    return this.context.clock.now_ms() - this.#heard_ms < BLIND_MS;
  }

  #capped(rates_hz: topics.Sided, cap_hz = Infinity): topics.Sided {
    const { most_rate_hz } = this.config.stimulator;
    return topics.eachSide((side) => this.#isHearing() ? Math.min(rates_hz[side], cap_hz, most_rate_hz) : 0);
  }
}
