import { counted } from "../../core/counted.ts";
import { type AgentKind, CRASHED } from "../../mqtt/agent.ts";
import { saver } from "../../mqtt/saver.ts";
import { geometry } from "../../mqtt/topics/aiming.ts";
import { RIG, SLOTS, UNIVERSE_SLOTS } from "../../mqtt/topics/lights.ts";
import { Calibrations } from "../aiming/calibrations.ts";
import type { EdgeContext } from "../link/context.ts";
import { serveCommands } from "./commands.ts";
import { type LightsConfig, lightsConfig, withTwinLinks } from "./config.ts";
import { DESK_FORMAT } from "./desk.ts";
import { outputName } from "./dmx/config.ts";
import { loadNodeDmx } from "./dmx/node_dmx.ts";
import { Universes } from "./dmx/universes.ts";
import { isBuiltIn } from "./fixtures/read.ts";
import { SAVE_PERIOD_S } from "./lamps.ts";
import { type Plot, readPlot } from "./plot.ts";
import { Stage } from "./stage.ts";

/** Fixtures hold their last frame meanwhile. It lets the first one show what the brain wants, not the house colour. */
const FIRST_FRAME_MS = 300;
const BEAMS_PERIOD_MS = 100;
/** After a pause of the process, heads go on from where they were and do not jump. */
const MAX_STEP_FRAMES = 2;

export const lightsAgent: AgentKind<LightsConfig, EdgeContext> = {
  kind: "lights",
  description: "Sends DMX: aims moving lights at places in the room, and colours the ambient ring.",
  absence: "The light fingers are dark, and the ambient lights stand still.",
  needs: () => ({ exclusive: true }),
  files: ({ fingers, ambient }) =>
    [...Object.values(fingers), ...Object.values(ambient)].map(({ fixture }) => fixture).filter((name) =>
      !isBuiltIn(name)
    ),
  onTwin: withTwinLinks,
  config: lightsConfig,

  async checkFiles(config, { folder }) {
    const { fingers, ambient } = await readPlot(config, folder);
    return Object.entries(config.universes).map(([name, universe]) => {
      const units = [...fingers, ...ambient].filter((unit) => unit.universe === name);
      const used = units.reduce((sum, { mode }) => sum + mode.channels, 0);
      return `universe ${name} (${outputName(universe)}): ${counted(units.length, "light")} on ${used} channels`;
    });
  },

  async start(config, context) {
    const { bus, clock, store, signal } = context;
    const [plot, dmx] = await clock.waitFor(Promise.all([readPlot(config, context.site.folder), loadNodeDmx()]));
    const nominals = new Map(plot.fingers.map(({ name, nominal }) => [name, nominal]));
    const calibrations = new Calibrations(context, "lights", nominals, geometry);
    await calibrations.load();
    const desk = await clock.waitFor(store.load(DESK_FORMAT));

    let frames = 0;
    // This comes before the links' own listeners, which close them.
    signal.addEventListener("abort", () => frames > 0 && stage.leave({ house: signal.reason !== CRASHED }));
    const universes = new Universes(dmx, config.universes, context);
    const stage = new Stage(config, plot, universes, calibrations, context);
    if (desk) stage.restore(desk);
    lendSlots(config, plot, universes, context);

    const writeDesk = saver(context, DESK_FORMAT);
    const save = (): Promise<void> => writeDesk(stage.save());
    let lamps = stage.lampStates();
    const changed = (): Promise<void> => {
      lamps = stage.lampStates();
      bus.publish(RIG, stage.describe());
      return save();
    };
    serveCommands(bus, stage, calibrations, changed);
    bus.publish(RIG, stage.describe());
    // The saved time tells the next start whether the lamps may still be hot.
    clock.every(1000 * SAVE_PERIOD_S, save);
    context.defer(save);

    clock.after(FIRST_FRAME_MS, () => {
      let last_ms = clock.now_ms();
      clock.every(1000 / config.rate_hz, () => {
        const now_ms = clock.now_ms();
        stage.step(Math.min((now_ms - last_ms) / 1000, MAX_STEP_FRAMES / config.rate_hz));
        last_ms = now_ms;
        frames++;
      });
      clock.every(BEAMS_PERIOD_MS, () => {
        stage.publishBeams();
        if (stage.lampStates() !== lamps) changed();
      });
    });

    let counted = { frames, at_ms: clock.now_ms() };
    context.report(() => {
      const rate_hz = Math.round(1000 * (frames - counted.frames) / (clock.now_ms() - counted.at_ms));
      counted = { frames, at_ms: clock.now_ms() };
      const lit = stage.fingers.all.filter(({ level }) => level > 0).length;
      return [
        { name: "rate_hz", label: "Frames", value: rate_hz, unit: "Hz" },
        { name: "fingers_lit", label: "Fingers lit", value: lit, unit: "" },
      ];
    });
  },
};

/** Takes other agents' values into the frames, but never onto the channels of a light. */
function lendSlots(config: LightsConfig, plot: Plot, universes: Universes, { bus }: EdgeContext): void {
  const taken = new Map(Object.keys(config.universes).map((name) => [name, new Uint8Array(UNIVERSE_SLOTS + 1)]));
  for (const { universe, address, mode } of [...plot.fingers, ...plot.ambient]) {
    taken.get(universe)!.fill(1, address, address + mode.channels);
  }
  bus.subscribe(SLOTS, ({ blocks }, origin) => {
    for (const { universe, address, values } of blocks) {
      const span = taken.get(universe)?.subarray(address, address + values.length);
      // The universe may be another lights agent's.
      if (span === undefined) continue;
      if (span.length === values.length && !span.includes(1)) {
        universes.slots(universe, address, span.length).set(values);
        continue;
      }
      bus.reject(SLOTS, origin, `${values.length} channels from ${address} are not free in universe ${universe}`);
    }
  });
}
