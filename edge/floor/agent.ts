import { quantile, rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { ORDER_LASTS_MS } from "../../firmware/ring_frame.ts";
import { type AgentKind, floorOf } from "../../mqtt/agent.ts";
import { saver } from "../../mqtt/saver.ts";
import { COLOURS, LAYOUT, LOAD, TARE } from "../../mqtt/topics/floor.ts";
import type { EdgeContext } from "../link/context.ts";
import { ADAPT_PERIOD_S, Baseline } from "./baseline.ts";
import { type FloorConfig, floorConfig } from "./config.ts";
import { everyCycle } from "./cycle.ts";
import { Ring } from "./ring.ts";
import { Sensors } from "./sensors.ts";
import { BASELINE_FORMAT, restoreBaseline, storedBaseline } from "./stored_baseline.ts";
import { TileAlerts } from "./tile_alerts.ts";

/** The first save comes soon, so that even an agent in a crash loop has a baseline to start from. */
const SAVE_MS = { first: 5000, later: 300_000 };

export const floorAgent: AgentKind<FloorConfig, EdgeContext> = {
  kind: "floor",
  description: "Drives rings of floor tiles: colours out, calibrated load back.",
  needsFloor: true,
  config: floorConfig,

  async start(config, context) {
    const { bus, clock, time } = context;
    const plan = floorOf(context);
    const members = Object.entries(config.rings).flatMap(([ring, { tiles }]) =>
      tiles.map((index, position) => {
        const { name, x_m, y_m } = plan.layout.tiles[index];
        return { index, name, ring, x_m, y_m, title: `Tile ${name} (number ${position + 1} on ring ${ring})` };
      })
    );
    const tiles = members.map(({ index }) => index);
    const sensors = new Sensors(plan.count, { ...config, stuck_after_s: config.stuck_after });
    const baseline = new Baseline(plan, tiles);
    const saveBaseline = await keepBaseline(baseline, plan, context);

    const load_kg = new Float32Array(plan.count);
    const answered = new Set<Ring>();
    let published = false;
    const publishLoad = (t_ms?: number): void => {
      const loaded = tiles.filter((tile) => load_kg[tile] > 0);
      bus.publish(LOAD, { tiles: loaded, kg: loaded.map((tile) => load_kg[tile]) }, t_ms);
      published = true;
    };
    const rings: Ring[] = Object.entries(config.rings).map(([name, ring]) =>
      new Ring(name, ring, config.rate_hz, context, {
        reading(tile, reading) {
          sensors.read(tile, reading);
          load_kg[tile] = baseline.weigh(tile, sensors.counts);
        },
        answered(ring) {
          answered.add(ring);
          if (!published && rings.every((other) => answered.has(other) || !other.live)) publishLoad();
        },
        lost: (ring) => ring.tiles.forEach((tile) => (sensors.forget(tile), load_kg[tile] = 0)),
      })
    );

    let colours: { rgb: Uint8Array; at_ms: number } | undefined;
    let delays_ms: number[] = [];
    bus.subscribe(COLOURS, ({ rgb, answers_ms }, origin) => {
      if (rgb.length !== 3 * plan.count) {
        return bus.reject(COLOURS, origin, `it has ${rgb.length / 3} tiles, and the floor has ${plan.count}`);
      }
      colours = { rgb, at_ms: clock.now_ms() };
      if (answers_ms > 0) delays_ms.push(time.now_ms() - answers_ms);
    });
    everyCycle(context, 1000 / config.rate_hz, () => {
      if (!published) publishLoad();
      published = false;
      answered.clear();
      if (colours && clock.now_ms() - colours.at_ms > ORDER_LASTS_MS) colours = undefined;
      for (const ring of rings) ring.cycle(colours?.rgb);
    });

    const tileAlerts = new TileAlerts(context.alerts, sensors, baseline);
    clock.every(1000 * ADAPT_PERIOD_S, () => {
      baseline.adapt();
      for (const member of members) tileAlerts.review(member);
    });

    bus.serve(TARE, async ({ tiles: names }) => {
      const chosen = names?.map((name) => {
        const tile = plan.named(name);
        if (tile === undefined) throw new InputError(plan.noSuchTile(name));
        if (!tiles.includes(tile)) throw new InputError(`tile ${name} belongs to another floor agent`);
        return tile;
      });
      const tared = (chosen ?? tiles).filter((tile) => baseline.tare(tile)).length;
      await saveBaseline();
      return { tared };
    });

    const { shape, pitch_m, angle_rad } = plan.layout;
    bus.publish(LAYOUT, {
      ...{ shape, pitch_m, angle_rad },
      tiles: members.map(({ index, name, ring, x_m, y_m }) => (
        { index, name, ring, x_m: rounded(x_m, 4), y_m: rounded(y_m, 4) }
      )),
    });
    context.report(() => {
      const answer_ms = rounded(quantile(delays_ms, 0.5), 1);
      delays_ms = [];
      const live = rings.filter((ring) => ring.live).flatMap((ring) => ring.tiles);
      const hottest_c = live.reduce((most, tile) => Math.max(most, sensors.temperature_c(tile)), -Infinity);
      return [
        { name: "tiles", label: `Tiles answering, of ${tiles.length}`, value: live.length },
        { name: "answer_ms", label: "Load to colours", value: answer_ms, unit: "ms" },
        { name: "damaged_frames", label: "Damaged frames", value: rings.reduce((n, r) => n + r.damagedFrames, 0) },
        { name: "hottest_c", label: "Hottest tile", value: hottest_c, unit: "°C" },
      ];
    });
  },
};

/** Restores the baseline and keeps it saved. Returns a function that saves it now. */
async function keepBaseline(baseline: Baseline, plan: FloorPlan, context: EdgeContext): Promise<() => Promise<void>> {
  const { clock, store } = context;
  restoreBaseline(baseline, plan, await clock.waitFor(store.load(BASELINE_FORMAT)) ?? []);
  const write = saver(context, BASELINE_FORMAT);
  const save = (): Promise<void> => write(storedBaseline(baseline, plan));
  clock.after(SAVE_MS.first, save);
  clock.every(SAVE_MS.later, save);
  context.defer(save);
  return save;
}
