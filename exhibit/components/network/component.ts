import {
  ACTIVITY,
  LEARN,
  NETWORK,
  PACE,
  PULSE,
  REPORTS,
  SIGNALS,
  SNAPSHOT_NETWORK,
  STIMULATE,
  TAP,
  WEIGHTS,
} from "../../../mqtt/topics/network.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/spiking/agent/agent.ts")).networkAgent,
  topics: [SIGNALS, NETWORK, ACTIVITY, WEIGHTS, STIMULATE, LEARN, PULSE, TAP, REPORTS, PACE, SNAPSHOT_NETWORK],
  console: {
    commands: [LEARN],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/raster.css"), import.meta.resolve("./page/network.css")],
  },
  alerts: [
    {
      id: "lagging",
      raisedWhen: "A network fell 1 s behind and gave that time up",
      visitorsNotice: "What it drives answers late",
      remedy: "Make it smaller, or give it more cores",
    },
    {
      id: "runaway-POPULATION",
      raisedWhen: "The mean rate passed `runaway_hz` over 0.2 s. Outputs go on, and no checkpoint is saved " +
        "meanwhile",
      visitorsNotice: "What it drives is erratic",
      remedy: "Weaken its excitation or its input, or raise `runaway_hz`",
    },
    {
      id: "not-a-number-POPULATION",
      raisedWhen: "A voltage overflowed. Outputs go on, and no checkpoint is saved meanwhile",
      visitorsNotice: "What it drives is erratic",
      remedy: "Use a shorter step or smaller weights, and restart it",
    },
    {
      id: "gpu-lost",
      raisedWhen: "The GPU failed, and the network has resumed on the CPU",
      visitorsNotice: "It may answer late",
      remedy: "Check the GPU and its driver, and restart the agent to try it again",
    },
  ],
});
