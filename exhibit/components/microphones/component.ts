import { z } from "zod";
import {
  AUDIO_FAULT,
  MAKE_SOUND,
  MICROPHONES,
  SET_MICROPHONES,
  SOUND,
  SOUND_MAP,
  SPECTRUM,
  TIME_CLAP,
} from "../../../mqtt/topics/microphones.ts";
import { TONE } from "../../../mqtt/topics/speech.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/microphones/agent.ts")).microphonesAgent,
  topics: [SOUND, SPECTRUM, SOUND_MAP, TONE, MICROPHONES, TIME_CLAP, SET_MICROPHONES, MAKE_SOUND, AUDIO_FAULT],
  twin: {
    keys: {
      microphone_error_m: z.number().min(0).max(0.5).optional()
        .describe("How far each microphone is from its place. Default: 0, and 0.2 for `calibrate --twin`."),
      swapped_channels: z.int().min(0).max(32).default(0).describe(
        "Pairs of microphones that are in each other's sockets.",
      ),
    },
    load: async () => (await import("./twin/soundscape.ts")).simulateSound,
  },
  wizard: {
    asks: [TIME_CLAP, SET_MICROPHONES],
    needs: "space",
    load: async () => (await import("../../../calibration/microphones/wizard.ts")).microphonesWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [MAKE_SOUND],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/hearing.css")],
  },
  alerts: [
    {
      id: "input-NAME",
      raisedWhen: "It cannot be opened, stalls, or sends one value",
      visitorsNotice: "The room does not answer claps or calls",
      remedy: "Check the sound card and its cable. It is opened again by itself",
    },
    {
      id: "channels-NAME",
      raisedWhen: "A channel is far quieter than the loudest",
      visitorsNotice: "Sounds are placed less well",
      remedy: "Check the cable and the phantom power",
    },
    {
      id: "calibration",
      raisedWhen: "Microphones have been moved in the site file, or an input renamed",
      visitorsNotice: "Sounds are placed only roughly",
      remedy: "`innervate calibrate microphones`",
    },
  ],
});
