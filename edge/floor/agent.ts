import { InputError } from "../../core/errors.ts";
import { type AgentKind, floorOf } from "../../mqtt/agent.ts";
import { saver } from "../../mqtt/saver.ts";
import { CALIBRATE, READINGS, TARE } from "../../mqtt/topics/floor.ts";
import type { EdgeContext } from "../link/context.ts";
import { ADAPT_PERIOD_S } from "./baseline.ts";
import { chainsOf, type FloorConfig, floorConfig, type NamedChain, withTwinLinks } from "./config.ts";
import { everyCycle } from "./cycle.ts";
import { Floor } from "./floor.ts";
import { BASELINE_FORMAT, restoreBaseline, storedBaseline } from "./stored_baseline.ts";
import { tileSettings } from "./tile_reflexes.ts";
import { CALIBRATION_FORMAT, followingSiteFile, misfit, type StoredTile, wire, withListing } from "./wiring.ts";

/** The first save comes soon, so that even an agent in a crash loop has a baseline to start from. */
const SAVE_MS = { first: 5000, later: 300_000 };
/** How many of the tiles that have moved an alert names. */
const NAMED_TILES = 6;

export const floorAgent: AgentKind<FloorConfig, EdgeContext> = {
  kind: "floor",
  description: "Drives floor tiles: colours and configs out, calibrated load back.",
  absence: "The room does not feel its visitors, and tiles show only their own reflexes.",
  needsFloor: true,
  files: ({ reflexes_from }) => [reflexes_from],
  onTwin: withTwinLinks,
  config: floorConfig,

  async checkFiles(config, { floor, folder }) {
    await tileSettings(config, floor!, folder);
    return chainsOf(config).map(({ kind, name, config }) => `${kind.noun} ${name}: ${kind.timing(config)}`);
  },

  async start(config, context) {
    const { bus, clock, store, alerts, site } = context;
    const plan = floorOf(context);
    const chains = chainsOf(config);
    const settings = await clock.waitFor(tileSettings(config, plan, site.folder));
    const calibration = await loadCalibration(chains, context);
    const floor = new Floor(config, context);
    floor.rewire(wire(chains, plan, settings, calibration));

    restoreBaseline(floor.scales.baseline, floor.slots, await clock.waitFor(store.load(BASELINE_FORMAT)) ?? []);
    const writeBaseline = saver(context, BASELINE_FORMAT);
    const saveBaseline = (): Promise<void> => writeBaseline(storedBaseline(floor.scales.baseline, floor.slots));
    clock.after(SAVE_MS.first, saveBaseline);
    clock.every(SAVE_MS.later, saveBaseline);
    context.defer(saveBaseline);

    for (const chain of chains) await floor.open(chain);
    everyCycle(context, 1000 / config.rate_hz, () => floor.cycle());
    clock.every(1000 * ADAPT_PERIOD_S, () => floor.scales.review());
    context.report(() => floor.figures());

    bus.serve(TARE, async ({ tiles: names }) => {
      const own = new Map(floor.slots.map(({ name, index }) => [name, index]));
      const stranger = names?.find((name) => !own.has(name));
      if (stranger !== undefined) {
        const isElsewhere = plan.named(stranger) !== undefined;
        throw new InputError(
          isElsewhere ? `tile ${stranger} belongs to another floor agent` : plan.noSuchTile(stranger),
        );
      }
      const tared = (names ?? [...own.keys()]).filter((name) => floor.scales.baseline.tare(own.get(name)!)).length;
      await saveBaseline();
      return { tared };
    });
    bus.serve(READINGS, () => ({
      tiles: floor.slots.map(({ name, chain, position, gain, index }) => (
        { tile: name, chain: chain.name, position, gain, counts: floor.scales.sensors.raw(index) }
      )),
    }));
    bus.serve(CALIBRATE, async ({ tiles }) => {
      const problem = misfit(tiles, chains, plan);
      if (problem) throw new InputError(`the calibration does not fit: ${problem}`);
      const backup = await clock.waitFor(
        store.replace(CALIBRATION_FORMAT, withListing(tiles, chains, plan), clock.wall_ms()),
      );
      floor.rewire(wire(chains, plan, settings, tiles));
      alerts.clear("calibration");
      await saveBaseline();
      return { backup };
    });
  },
};

/** As much of the stored calibration as still holds. An alert says what does not. */
async function loadCalibration(chains: readonly NamedChain[], context: EdgeContext): Promise<StoredTile[]> {
  const { clock, store, alerts } = context;
  const plan = floorOf(context);
  const stored = await clock.waitFor(store.load(CALIBRATION_FORMAT));
  if (stored === undefined) return [];
  const alert = (change: string, effect: string): void =>
    alerts.raise(
      "calibration",
      `The floor has changed since it was calibrated: ${change}. ${effect} Run: innervate calibrate floor`,
    );
  const outdated = misfit(stored, chains, plan);
  if (outdated) {
    alert(outdated, "Weights are rough, and tiles are taken to be in the site file's order.");
    return [];
  }
  const { tiles, moved } = followingSiteFile(stored, chains, plan);
  if (moved.length > 0) {
    const names = `${moved.slice(0, NAMED_TILES).join(", ")}${moved.length > NAMED_TILES ? " and more" : ""}`;
    alert(
      `the site file has moved ${names} on the cable`,
      "Its new order is followed, and weights there may be rough.",
    );
  } else if (tiles.some(({ listed }, i) => listed !== stored[i].listed)) {
    // The next edit of the site file shows against this. If the disk refuses, the next start tries again.
    await clock.waitFor(store.save(CALIBRATION_FORMAT, tiles)).catch(() => {});
  }
  return tiles;
}
