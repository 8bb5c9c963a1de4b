import { resolve } from "node:path";
import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import { Failure, InputError } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import * as topics from "../../mqtt/topics/tissue.ts";
import { Capture } from "../audio/capture.ts";
import { describeSource, needsOf } from "../audio/source.ts";
import type { EdgeContext } from "../link/context.ts";
import { type TissueConfig, tissueConfig } from "./config.ts";
import { Electrodes, type Reduced } from "./electrodes.ts";
import { Probe } from "./probe.ts";
import { RawFiles } from "./raw_files.ts";
import { Stimulator } from "./stimulator.ts";
import { tracer } from "./traces.ts";

export const ELECTRODES_DEVICE = "electrodes";
export const CALIBRATION = {
  name: "calibration",
  version: 1,
  isIrreplaceable: true,
  schema: topics.tissueCalibration.extend({ electrodes: z.array(z.int()).optional() }),
};
/** A little under a sound card's usual period. */
const MIN_GAP_MS = 8;
/** A probe is refused for this long after a stimulus. */
const BUSY_MS = 1000;
/** Without samples for this long, nobody knows what the pulses do, and they stop. */
const BLIND_MS = 300;

export const channelsOf = ({ channels, electrodes }: TissueConfig): number => channels ?? Math.max(...electrodes);

function objection({ electrodes }: TissueConfig, channels: number): string | undefined {
  return Math.max(...electrodes) > channels ? `has no channel ${Math.max(...electrodes)}, for an electrode` : undefined;
}

export const tissueAgent: AgentKind<TissueConfig, EdgeContext> = {
  kind: "tissue",
  description: "Stimulates a preparation on two channels, and turns two electrodes' signals into spike rates.",
  absence: "The tissue is not stimulated, and its robot stands still.",
  needs: ({ source, save_raw }, { folder }) => ({ ...needsOf([source], folder), writes: save_raw ? [save_raw] : [] }),
  config: tissueConfig,

  async checkFiles(config, { folder }) {
    if (config.source.kind !== "file") return [];
    using wav = await WavFile.open(resolve(folder, config.source.name));
    const message = objection(config, wav.channels);
    if (message) throw new InputError({ file: wav.file, message });
    return [`${wav.channels} channels at ${wav.rate_hz} Hz`];
  },

  async start(config, context) {
    const { id, bus, clock, store, site } = context;
    let calibration = await clock.waitFor(store.load(CALIBRATION));
    if (calibration?.electrodes && `${calibration.electrodes}` !== `${config.electrodes}`) {
      const effect = "Spikes may be missed, or noise taken for them. Run: innervate calibrate tissue";
      context.alerts.raise("calibration", `The electrodes have changed since they were calibrated. ${effect}`);
    }
    let recording: { electrodes: Electrodes; trace(reduced: Reduced): void; files?: RawFiles } | undefined;
    let probing: { probe: Probe; thresholds?: topics.Sided } | undefined;
    let lag_s = 0;
    let heard_ms = -Infinity;
    let published_ms = -Infinity;
    let stimulated_ms = -Infinity;

    const reduce = (): void => {
      if (recording === undefined) return;
      const { electrodes, trace, files } = recording;
      const now_ms = clock.now_ms();
      const thresholds = probing?.thresholds ?? calibration?.thresholds;
      electrodes.detectors.forEach((detector, side) =>
        detector.fixedThreshold = config.threshold ?? thresholds?.[side]
      );
      let isFresh = false;
      for (let reduced; (reduced = electrodes.next(stimulator.known_s, now_ms / 1000)); isFresh = true) {
        trace(reduced);
        files?.add(reduced);
        probing?.probe.add(reduced);
      }
      if (!isFresh || !stimulator.isReady || now_ms - published_ms < MIN_GAP_MS) return;
      published_ms = now_ms;
      bus.publish(topics.FIRING, {
        rates_hz: topics.eachSide((side) => rounded(electrodes.detectors[side].firing_hz, 1)),
        stimulus_hz: stimulator.rates_hz,
        pulses: [...stimulator.counts],
      });
    };
    const stimulator: Stimulator = new Stimulator(config.stimulator, {
      pulse: (side, at_s) => recording?.electrodes.pulse(side, at_s),
      heard: reduce,
    }, context);
    const close = (): void => {
      recording?.files?.close();
      if (recording) lag_s = recording.electrodes.lag.samples / recording.electrodes.rate_hz;
      recording = undefined;
    };
    context.defer(close);
    new Capture({
      name: ELECTRODES_DEVICE,
      source: config.source,
      rate_hz: config.rate_hz,
      channels: channelsOf(config),
    }, {
      objection: (channels) => objection(config, channels),
      complaint: (reason) =>
        `The electrodes (${describeSource(config.source)}) give no signal: ${reason}. Nothing is stimulated. ` +
        "Check the amplifier and the interface.",
      opened({ rate_hz }) {
        const electrodes = new Electrodes(rate_hz, config, lag_s);
        const files = config.save_raw
          ? new RawFiles(resolve(site.folder, config.save_raw), rate_hz, context)
          : undefined;
        recording = { electrodes, files, trace: tracer(electrodes, (peaks) => bus.publish(topics.TRACES, { peaks })) };
      },
      heard(block) {
        recording!.electrodes.hear(
          config.electrodes.map((channel) => block[channel - 1]),
          (heard_ms = clock.now_ms()) / 1000,
        );
        reduce();
      },
      closed: close,
    }, context);

    const timetable = new Timetable(context);
    const isHearing = (): boolean => clock.now_ms() - heard_ms < BLIND_MS;
    const capped = (rates_hz: topics.Sided, cap_hz = Infinity): topics.Sided =>
      topics.eachSide((side) => isHearing() ? Math.min(rates_hz[side], cap_hz, config.stimulator.most_rate_hz) : 0);
    bus.subscribe(topics.STIMULUS, ({ tissue, rates_hz, lamp }) => {
      if (tissue !== id || probing || !timetable.isOpen) return;
      stimulated_ms = clock.now_ms();
      stimulator.want(capped(rates_hz, calibration?.cap_hz), lamp, topics.STIMULUS_LASTS_MS);
    });

    bus.serve(topics.PROBE, async ({ rates_hz, for_s, thresholds }) => {
      timetable.requireOpen();
      if (probing || clock.now_ms() - stimulated_ms < BUSY_MS) {
        throw new Failure("it is in use; pause the protocol first");
      }
      if (!stimulator.isReady) throw new Failure("its stimulator is not ready; see the Health page");
      if (!recording || !isHearing()) throw new Failure("its electrodes give no signal; see the Health page");
      const { probe } = probing = { probe: new Probe(recording.electrodes), thresholds };
      stimulator.want(capped(rates_hz), undefined, 1000 * for_s);
      // The last pulse is answered too.
      await clock.sleep(1000 * for_s + 2 * topics.RESPONSE_BINS);
      probing = undefined;
      timetable.requireOpen();
      if (probe.electrodes !== recording?.electrodes || !stimulator.isReady) throw new Failure("a device dropped out");
      return probe.result((noise) => config.threshold ?? config.deviations * noise);
    });

    const announce = (): void =>
      bus.publish(topics.PREPARATION, { most_rate_hz: config.stimulator.most_rate_hz, calibration });
    announce();
    bus.serve(topics.CALIBRATE_TISSUE, async (measured) => {
      const stored = { ...measured, electrodes: [...config.electrodes] };
      const backup = await clock.waitFor(store.replace(CALIBRATION, stored, clock.wall_ms()));
      context.alerts.clear("calibration");
      calibration = measured;
      announce();
      return { backup };
    });
    context.report(() => {
      const { fit, lag, rate_hz = NaN } = recording?.electrodes ?? {};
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
    });
  },
};
