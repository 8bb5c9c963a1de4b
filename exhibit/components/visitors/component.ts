import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/visitors/agent.ts")).visitorsAgent,
  alerts: [
    {
      id: "cannot-store",
      raisedWhen: "The visitor store cannot be written",
      visitorsNotice: "Nothing",
      remedy: "Check that host's disk",
    },
    {
      id: "cannot-erase",
      raisedWhen: "For a minute, a program that is reading the visitor store has kept expired visitors from being " +
        "overwritten",
      visitorsNotice: "Nothing",
      remedy: "Close that program",
    },
    {
      id: "damaged-visitors",
      raisedWhen: "The visitor store was found empty. It stands for a day",
      visitorsNotice: "Nothing",
      remedy: "Check that host's disk",
    },
  ],
});
