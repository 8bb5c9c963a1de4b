import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/osc/agent.ts")).oscAgent,
  alerts: [
    {
      id: "target-NAME",
      raisedWhen: "[OSC](osc.md) cannot be sent to that program",
      visitorsNotice: "What it shows or plays does not follow the room",
      remedy: "Check the network, and its `link`",
    },
    {
      id: "refused",
      raisedWhen: "OSC or Home Assistant sent something that was not obeyed. It clears after a clean minute",
      visitorsNotice: "They may miss a cue",
      remedy: "It gives the first cause, and the log the others",
    },
  ],
});
