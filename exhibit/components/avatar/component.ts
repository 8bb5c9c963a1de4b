import {
  CHART,
  CORRECT,
  DIALOGUE,
  GUESTS,
  INTENT,
  MEASURES,
  PERCEPT,
  PILOT,
  PLAY_GAME,
  REFEREE,
  SCENE,
  TALLY,
  VENUE,
} from "../../../mqtt/topics/avatar.ts";
import { component } from "../component.ts";
import { arenaKeys, arenaSecrets } from "./twin/config.ts";

export default component({
  agent: async () => (await import("../../../edge/avatar/agent.ts")).avatarAgent,
  topics: [PERCEPT, INTENT, SCENE, MEASURES, CHART, TALLY, DIALOGUE, PILOT, CORRECT, VENUE, PLAY_GAME, GUESTS, REFEREE],
  twin: {
    keys: { arena: arenaKeys },
    secrets: arenaSecrets,
    load: async () => (await import("./twin/arena.ts")).simulateArena,
  },
  console: {
    commands: [PILOT, CORRECT, TALLY, PLAY_GAME],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/deathmatch.css")],
  },
  alerts: [
    {
      id: "game",
      raisedWhen: "An avatar has been out of its game for 5 s; the text says why",
      visitorsNotice: "Its bot is absent, or its player is not measured",
      remedy: "Check the server, its port, the password and the name",
    },
  ],
});
