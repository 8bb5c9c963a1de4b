import type { ProjectorsConfig } from "../../../edge/projectors/config.ts";
import { PROJECTOR_FAULT, PROJECTORS } from "../../../mqtt/topics/projectors.ts";
import { configsOf } from "../../site/site.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/projectors/agent.ts")).projectorsAgent,
  topics: [PROJECTORS, PROJECTOR_FAULT],
  twin: {
    secrets: (site) =>
      configsOf<ProjectorsConfig>(site, "projectors").flatMap(({ projectors }) => Object.values(projectors))
        .flatMap(({ link, password }) => link.scheme === "twin" && password ? [password] : []),
    load: async () => (await import("./twin/projectors.ts")).simulateProjectors,
  },
  alerts: [
    {
      id: "projector-NAME",
      raisedWhen: "For 90 s it does not answer. Silence in standby does not count",
      visitorsNotice: "Its picture may be missing, or it may be left on",
      remedy: "Check its power and cable, and that PJLink and the network stay on in standby",
    },
    {
      id: "projector-NAME",
      raisedWhen: "It wants or refuses a password, or offers no SHA-256",
      visitorsNotice: "Its picture may be missing, or it may be left on",
      remedy: "Correct `password` or `login`",
    },
    {
      id: "projector-NAME",
      raisedWhen: "Its greeting or its answers are not PJLink",
      visitorsNotice: "Its picture may be missing, or it may be left on",
      remedy: "Check its address and port",
    },
    {
      id: "projector-NAME",
      raisedWhen: "It has no such input",
      visitorsNotice: "Its picture may be missing, or it may be left on",
      remedy: "Correct `input`",
    },
    {
      id: "projector-NAME",
      raisedWhen: "It says that it is busy or has failed, or has not switched in 5 min",
      visitorsNotice: "Its picture may be missing, or it may be left on",
      remedy: "Look at its panel, then unplug it for a minute",
    },
    {
      id: "fault-NAME",
      raisedWhen: "A projector reports its fan, lamp, temperature, cover, filter or another part",
      visitorsNotice: "Nothing, until it shuts itself down",
      remedy: "Repair the fan, replace the lamp, clear the vents, close the cover or clean the filter",
    },
    {
      id: "lamp-NAME",
      raisedWhen: "A projector's lamp has burned for `lamp_life_h`",
      visitorsNotice: "A dim picture. The lamp may burst",
      remedy: "Replace it, and reset its counter",
    },
  ],
});
