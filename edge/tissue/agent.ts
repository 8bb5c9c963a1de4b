import { resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import * as topics from "../../mqtt/topics/tissue.ts";
import { Capture } from "../audio/capture.ts";
import { describeSource, needsOf } from "../audio/source.ts";
import type { EdgeContext } from "../link/context.ts";
import { type TissueConfig, tissueConfig, withTwinLinks } from "./config.ts";
import { Preparation } from "./preparation.ts";

export const ELECTRODES_DEVICE = "electrodes";
export const CALIBRATION = {
  name: "calibration",
  version: 1,
  isIrreplaceable: true,
  schema: topics.tissueCalibration.extend({ electrodes: z.array(z.int()).optional() }),
};

export const channelsOf = ({ channels, electrodes }: TissueConfig): number => channels ?? Math.max(...electrodes);

function objection({ electrodes }: TissueConfig, channels: number): string | undefined {
  return Math.max(...electrodes) > channels ? `has no channel ${Math.max(...electrodes)}, for an electrode` : undefined;
}

export const tissueAgent: AgentKind<TissueConfig, EdgeContext> = {
  kind: "tissue",
  description: "Stimulates a preparation on two channels, and turns two electrodes' signals into spike rates.",
  absence: "The tissue is not stimulated, and its robot stands still.",
  needs: ({ source, save_raw }, { folder }) => ({ ...needsOf([source], folder), writes: save_raw ? [save_raw] : [] }),
  files: ({ source }) => source.kind === "file" ? [source.name] : [],
  onTwin: withTwinLinks,
  config: tissueConfig,

  async checkFiles(config, { folder }) {
    if (config.source.kind !== "file") return [];
    using wav = await WavFile.open(resolve(folder, config.source.name));
    const message = objection(config, wav.channels);
    if (message) throw new InputError({ file: wav.file, message });
    return [`${wav.channels} channels at ${wav.rate_hz} Hz`];
  },

  async start(config, context) {
    const { id, bus, clock, store } = context;
    const calibration = await clock.waitFor(store.load(CALIBRATION));
    if (calibration?.electrodes && `${calibration.electrodes}` !== `${config.electrodes}`) {
      const effect = "Spikes may be missed, or noise taken for them. Run: innervate calibrate tissue";
      context.alerts.raise("calibration", `The electrodes have changed since they were calibrated. ${effect}`);
    }
    const preparation = new Preparation(config, calibration, context);
    context.defer(() => preparation.stopRecording());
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
      opened: ({ rate_hz }) => preparation.startRecording(rate_hz),
      heard: (block) => preparation.hear(block),
      closed: () => preparation.stopRecording(),
    }, context);

    const timetable = new Timetable(context);
    bus.subscribe(topics.STIMULUS, ({ tissue, rates_hz, lamp }) => {
      if (tissue === id && timetable.isOpen) preparation.stimulate(rates_hz, lamp);
    });
    bus.serve(topics.PROBE, (request) => preparation.probe(request, timetable));

    const announce = (): void =>
      bus.publish(topics.PREPARATION, {
        most_rate_hz: config.stimulator.most_rate_hz,
        calibration: preparation.calibration,
      });
    announce();
    bus.serve(topics.CALIBRATE_TISSUE, async (measured) => {
      const stored = { ...measured, electrodes: [...config.electrodes] };
      const backup = await clock.waitFor(store.replace(CALIBRATION, stored, clock.wall_ms()));
      context.alerts.clear("calibration");
      preparation.calibration = measured;
      announce();
      return { backup };
    });
    context.report(() => preparation.figures());
  },
};
