import { LOUDSPEAKERS } from "../../../mqtt/topics/music.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/music/agent.ts")).musicAgent,
  topics: [LOUDSPEAKERS],
  twin: { load: async () => (await import("./twin.ts")).simulateSynthesisers },
  alerts: [
    {
      id: "synthesiser",
      raisedWhen: "Its MIDI port is down",
      visitorsNotice: "Its part of the music is silent",
      remedy: "Check its cable and its power",
    },
    {
      id: "synthesiser-NAME",
      raisedWhen: "Its MIDI port is down",
      visitorsNotice: "Its part of the music is silent",
      remedy: "Check its cable and its power",
    },
    {
      id: "recording",
      raisedWhen: "The `.mid` file cannot be written",
      visitorsNotice: "Nothing",
      remedy: "Check the disk, and the folder that it goes in",
    },
  ],
});
