import { ADOPT, CHECKPOINTS, HOST, LEAD, READ_CHECKPOINT, RESTART } from "../../../mqtt/topics/hosts.ts";
import { HEALTH, TIME } from "../../../mqtt/topics/system.ts";
import { component } from "../component.ts";

/** What every agent has, and the supervisor of each host. */
export default component({
  topics: [HEALTH, TIME, HOST, RESTART, ADOPT, LEAD, CHECKPOINTS, READ_CHECKPOINT],
  console: {
    commands: [RESTART],
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "stopped",
      raisedWhen: "An error has ended the agent. It clears when the agent is back",
      visitorsNotice: "Its absence, for a moment",
      remedy: "None, unless it comes again; then mend the cause that it names",
    },
    {
      id: "safe-mode-AGENT",
      raisedWhen: "It, or its whole host, has started six times in a row and not lasted 10 s. It is tried every 5 " +
        "minutes",
      visitorsNotice: "[Its absence](#when-an-agent-is-away)",
      remedy: "Mend the cause and restart it from the Health page, or roll back",
    },
    {
      id: "standby",
      raisedWhen: "For 30 s a host has not heard its partner, or the two have not been able to exchange their " +
        "files",
      visitorsNotice: "Nothing, but there is no cover, or cover with old learning",
      remedy: "Check the other host's power and cable, or both disks",
    },
    {
      id: "disk",
      raisedWhen: "Less than 500 MB is free in the state folder, until 600 MB is",
      visitorsNotice: "Nothing. Once it is full, nothing that is learnt is kept",
      remedy: "Delete recordings, or lower `recordings_mb`",
    },
    {
      id: "backup",
      raisedWhen: "The day's backup of the state has failed",
      visitorsNotice: "Nothing",
      remedy: "Check that host's disk",
    },
    {
      id: "cannot-save-FILE",
      raisedWhen: "An agent cannot write that file of its state",
      visitorsNotice: "Nothing, until a restart loses it",
      remedy: "Check that host's disk, and who owns the state folder",
    },
    {
      id: "damaged-FILE",
      raisedWhen: "[A stored file is damaged](state.md#damaged-files). It says which backup is used",
      visitorsNotice: "Whatever the agent has forgotten",
      remedy: "Check that host's disk, and calibrate again if need be",
    },
    {
      id: "orphaned-NAME",
      raisedWhen: "[A folder of the state belongs to no agent](state.md#renaming-moving-or-removing-an-agent)",
      visitorsNotice: "A renamed agent lacks its calibration and learning",
      remedy: "`innervate adopt`, as it says",
    },
    {
      id: "clock",
      raisedWhen: "[The clock has leapt by over a week](state.md#a-wrong-clock), or the PC was off that long. " +
        "From `hours`: [it keeps the room closed](hours.md#a-wrong-clock)",
      visitorsNotice: "Nothing, unless it is from `hours`",
      remedy: "If the date is wrong, set it and check the PC's battery",
    },
    {
      id: "diverged",
      raisedWhen: "[A brain and its standby have each run alone](state.md#a-brain-and-its-standby), and both " +
        "changed a file. It stands for a day",
      visitorsNotice: "Nothing",
      remedy: "None, unless you want the copy that was set aside",
    },
    {
      id: "retained-CHANNEL",
      raisedWhen: "A command was left retained on the broker",
      visitorsNotice: "Nothing: it is not obeyed",
      remedy: "Remove it with `mosquitto_pub -r -n -t TOPIC`, and stop its sender retaining it",
    },
    {
      id: "no-hours",
      raisedWhen: "An agent with outputs has not heard the opening hours in its first minute",
      visitorsNotice: "Its outputs stay off. House lights are on",
      remedy: "Check that the `hours` agent runs, and that both reach the broker",
    },
    {
      id: "cannot-save-checkpoint",
      raisedWhen: "A model's checkpoint cannot be written",
      visitorsNotice: "Nothing, until a restart loses what it has learnt",
      remedy: "Check that host's disk",
    },
    {
      id: "outdated-checkpoint",
      raisedWhen: "A model's design has changed, and it has started to learn afresh. It stands for a day",
      visitorsNotice: "It may behave poorly for a while",
      remedy: "None, or undo the change",
    },
    {
      id: "device",
      raisedWhen: "[Your own device](extending.md#a-device) cannot be reached",
      visitorsNotice: "Whatever it does",
      remedy: "Check its cable and its `link`",
    },
  ],
});
