import { TALLY, VENUE, type Venue } from "../../../mqtt/topics/avatar.ts";
import { PROBE_WORKSPACE } from "../../../mqtt/topics/workspace.ts";
import type { Experiment } from "../experiment.ts";
import { openStage } from "../stage.ts";
import { conclude } from "./findings.ts";
import { type Job, MAPS, type Result } from "./runs.ts";

const ROUND_S = { full: 600, quick: 10 };
/** The time for everyone to join. */
const JOINING_S = 1;
const PARTS = 20;

export const NEUROBOT_EXPERIMENT: Experiment<Job, Result> = {
  title: "NeuroBot plays beside a waypoint bot and a random walker",
  seeds: 3,
  jobs(seeds, quick) {
    const round_s = ROUND_S[quick ? "quick" : "full"];
    return MAPS.slice(0, quick ? 1 : undefined).flatMap((map) => [
      ...seeds.map((seed) => ({ map, seed, round_s, lesioned: false })),
      { map, seed: seeds[0], round_s, lesioned: true },
    ]);
  },

  async run({ map, seed, round_s, lesioned }, progress) {
    await using stage = await openStage("neurobot", {
      seed,
      set: [
        `agents.twin.arena={ map: ${map}, rivals: [waypoint, walker] }`,
        `agents.workspace.seed=${seed}`,
        ...["waypoint", "walker"].map((name) => `agents.${name}={ kind: avatar, link: twin, observe: ${name} }`),
      ],
      agents: ["avatar", "workspace", "waypoint", "walker"],
    });
    let venue: Venue | undefined;
    stage.bus.subscribe(VENUE, (state) => venue = state);
    const tally = async (restart: boolean): Promise<Result["players"]> => ({
      neurobot: await stage.ask(TALLY, { restart }),
      waypoint: await stage.ask(TALLY, { restart }, "waypoint"),
      walker: await stage.ask(TALLY, { restart }, "walker"),
    });
    await stage.run(JOINING_S);
    if (lesioned) await stage.ask(PROBE_WORKSPACE, { silenced: ["exploration", "navigation"] });
    await tally(true);
    for (let part = 1; part <= PARTS; part++) {
      await stage.run(round_s / PARTS);
      progress(part / PARTS);
    }
    return { venue: venue!, players: await tally(false) };
  },

  conclude: (runs) => Promise.resolve(conclude(runs)),
};
