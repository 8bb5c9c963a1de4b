import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import type { Format } from "../../../core/store.ts";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { AFFECT, type Affect } from "../../../mqtt/topics/mind.ts";
import { GOALS, HOLD, INTERACTION, MODE, type Mode, MODES, POPULATIONS, TRACKS } from "../../../mqtt/topics/room.ts";
import { usualCapacity } from "../capacity.ts";
import { latestTracks } from "../latest.ts";
import { Feelings } from "./affect.ts";
import { resume } from "./checkpoint.ts";
import { type ModesConfig, modesConfig } from "./config.ts";
import { Goals } from "./goals.ts";
import { ModeSelection } from "./selection.ts";

const PERIOD_S = 0.1;

/** An operator who holds the room asleep for repairs does not want a restart to wake it. */
export const HOLD_FORMAT: Format<{ mode: Mode | null }> = {
  name: "hold",
  version: 1,
  schema: z.object({ mode: z.enum(MODES).nullable() }),
};

export const modesAgent: AgentKind<ModesConfig> = {
  kind: "modes",
  isBrain: true,
  description: "Computes the goals, happiness, mood and emotions, and chooses the behavioural mode.",
  absence: "The room stays in one mode.",
  needsSpace: true,
  keepsTime: true,
  hears: () => [TRACKS],
  config: modesConfig,

  async start(config, context) {
    const { bus, clock, store } = context;
    const capacity = config.capacity ?? usualCapacity(spaceOf(context).cells);
    const goals = new Goals(capacity);
    const feelings = new Feelings();
    const heldBefore = (await clock.waitFor(store.load(HOLD_FORMAT)))?.mode ?? null;
    const selection = new ModeSelection({ ...config, capacity }, heldBefore ?? "sleep");
    selection.hold(heldBefore);
    await resume(goals, selection, feelings, context);

    let told: { mode: Mode; held: boolean } | undefined;
    const tell = (): void => {
      const { mode, populations } = selection;
      const held = populations.held === mode;
      if (mode !== told?.mode || held !== told.held) {
        told = { mode, held };
        bus.publish(MODE, told);
      }
    };
    tell();

    const saveHold = saver(context, HOLD_FORMAT);
    bus.serve(HOLD, async ({ mode }) => {
      selection.hold(mode);
      await saveHold({ mode });
      return {};
    });
    bus.subscribe(INTERACTION, ({ weight }) => goals.succeeded(weight));

    const seen = latestTracks(context);
    const brief = (level: number): number => rounded(level, 3);
    clock.every(1000 * PERIOD_S, () => {
      const { tracks, explained } = seen();
      goals.step(PERIOD_S, tracks, explained);
      selection.step(PERIOD_S, goals.levels);
      tell();
      const { survival, recognition, interaction, happiness, visitors } = goals.levels;
      bus.publish(GOALS, {
        survival: brief(survival),
        recognition: brief(recognition),
        interaction: brief(interaction),
        happiness: brief(happiness),
        visitors,
      });
      feelings.step(PERIOD_S, selection.mode, goals.levels);
      const felt = Object.entries(feelings.affect).map(([name, level]) => [name, brief(level)]);
      bus.publish(AFFECT, Object.fromEntries(felt) as Affect);
      const { input, competition, select, timer } = selection.populations;
      bus.publish(POPULATIONS, {
        input: input.map(brief),
        competition: competition.map(brief),
        select: select.map(brief),
        timer: timer.map(brief),
      });
    });
    context.report(() => [{ name: "happiness", label: "Happiness H", value: rounded(goals.levels.happiness, 2) }]);
  },
};
