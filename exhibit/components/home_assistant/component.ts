import { component } from "../component.ts";

export default component({
  agent: async () => (await import("./agent.ts")).homeAssistantAgent,
  alerts: [
    {
      id: "home-assistant",
      raisedWhen: "[Its broker](home-assistant.md) has taken no connection for a minute",
      visitorsNotice: "Nothing, unless its automations run the room",
      remedy: "Check that broker, and the login",
    },
    {
      id: "refused",
      raisedWhen: "OSC or Home Assistant sent something that was not obeyed. It clears after a clean minute",
      visitorsNotice: "They may miss a cue",
      remedy: "It gives the first cause, and the log the others",
    },
  ],
});
