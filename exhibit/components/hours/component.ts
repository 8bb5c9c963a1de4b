import { OPENING, SET_OPENING } from "../../../mqtt/topics/hours.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../operations/hours/agent.ts")).hoursAgent,
  topics: [OPENING, SET_OPENING],
  checks: () => import("./checks.ts"),
  twin: { load: async () => (await import("./twin.ts")).simulateComputers },
  console: {
    commands: [SET_OPENING],
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "self-test",
      raisedWhen: "[The self-test](hours.md#the-self-test) fails. One that stands at closing stays until the next " +
        "test",
      visitorsNotice: "Whatever each failure takes away",
      remedy: "It names the first three failures, each with its remedy",
    },
    {
      id: "wake-NAME",
      raisedWhen: "The wake-up packet cannot be sent for 10 s",
      visitorsNotice: "What that computer shows is dark",
      remedy: "Check the network and the `link`, and switch the computer on by hand",
    },
  ],
});
