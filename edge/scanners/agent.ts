import { InputError } from "../../core/errors.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { saver } from "../../mqtt/saver.ts";
import { PLACE_SCANNERS, RELEARN, SCANNERS } from "../../mqtt/topics/scanners.ts";
import type { EdgeContext } from "../link/context.ts";
import { type ScannersConfig, scannersConfig } from "./config.ts";
import { MODELS } from "./drivers.ts";
import { Lookout } from "./lookout.ts";
import { Scanner } from "./scanner.ts";
import { BACKGROUND_FORMAT, type Calibration, CALIBRATION_FORMAT, entryOf, mountOf } from "./stored.ts";

const TEND_MS = 250;
/** How often the backgrounds are published, beside whenever a scanner's status changes. */
const ANNOUNCE_MS = 5000;
const SAVE_MS = 5 * 60_000;

export const scannersAgent: AgentKind<ScannersConfig, EdgeContext> = {
  kind: "scanners",
  description: "Reads [2D laser scanners](scanners.md), learns the empty room, and publishes whatever else they see.",
  absence: "The room follows nobody.",
  needsSpace: true,
  onTwin: (config) => ({
    ...config,
    scanners: Object.fromEntries(
      Object.entries(config.scanners).map(([name, scanner]) => [name, { ...scanner, link: { scheme: "twin" } }]),
    ),
  }),
  config: () => scannersConfig,

  async start(config, context) {
    const { bus, clock, store } = context;
    const calibration = await clock.waitFor(store.load(CALIBRATION_FORMAT)) ?? [];
    const backgrounds = await clock.waitFor(store.load(BACKGROUND_FORMAT)) ?? [];
    const scanners = Object.entries(config.scanners).map(([name, own]) => {
      const saved = entryOf(backgrounds, name, own)?.surfaces;
      const lookout = new Lookout(MODELS[own.model].directions, config.furniture_after, saved);
      const scanner = new Scanner(name, own, lookout, context);
      scanner.measured = entryOf(calibration, name, own)?.measured;
      if (!scanner.measured && calibration.some((entry) => entry.name === name)) {
        context.log.warn(`the site file has changed ${name} since it was calibrated, so its pose there is used`);
      }
      return scanner;
    });

    const announce = keepAnnouncing(scanners, context);
    const saveBackgrounds = keepSaving(scanners, context);
    bus.serve(RELEARN, () => {
      for (const { lookout } of scanners) lookout.relearn();
      return {};
    });
    serveCalibration(scanners, calibration, context, async () => {
      announce();
      await saveBackgrounds();
    });
    context.report(() =>
      scanners.flatMap(({ name, turns, dropped }) => [
        { name: `turns-${name}`, label: `Turns of ${name}`, value: turns },
        { name: `dropped-${name}`, label: `Bytes dropped from ${name}`, value: dropped },
      ])
    );
  },
};

/** Tends the scanners and publishes their state. Returns a function that publishes it now. */
function keepAnnouncing(scanners: readonly Scanner[], { bus, clock }: EdgeContext): () => void {
  const statuses = (): string => scanners.map(({ status }) => status).join();
  let announced = { statuses: "", at_ms: 0 };
  const announce = (): void => {
    announced = { statuses: statuses(), at_ms: clock.now_ms() };
    bus.publish(SCANNERS, { scanners: scanners.map((scanner) => scanner.state()) });
  };
  clock.every(TEND_MS, () => {
    for (const scanner of scanners) scanner.tend();
    if (statuses() !== announced.statuses || clock.now_ms() - announced.at_ms >= ANNOUNCE_MS) announce();
  });
  announce();
  return announce;
}

/** Stores the backgrounds now and then, and when the agent stops. Returns a function that stores them now. */
function keepSaving(scanners: readonly Scanner[], context: EdgeContext): () => Promise<void> {
  const save = saver(context, BACKGROUND_FORMAT);
  const saveNow = (): Promise<void> =>
    save(scanners.map(({ name, config, lookout }) => ({ name, nominal: mountOf(config), surfaces: lookout.save() })));
  context.clock.every(SAVE_MS, saveNow);
  context.defer(saveNow);
  return saveNow;
}

function serveCalibration(
  scanners: readonly Scanner[],
  stored: Calibration,
  { bus, clock, store }: EdgeContext,
  changed: () => Promise<void>,
): void {
  let calibration = stored;
  bus.serve(PLACE_SCANNERS, async (request) => {
    const placed = request.scanners.map(({ name, pose }) => {
      const scanner = scanners.find((it) => it.name === name);
      if (scanner === undefined) throw new InputError(`it has no scanner called ${name}`);
      return { scanner, entry: { name, nominal: mountOf(scanner.config), measured: pose } };
    });
    const others = calibration.filter(({ name }) => !placed.some(({ entry }) => entry.name === name));
    const entries = [...others, ...placed.map(({ entry }) => entry)];
    const backup = await clock.waitFor(store.replace(CALIBRATION_FORMAT, entries, clock.wall_ms()));
    calibration = entries;
    for (const { scanner, entry } of placed) {
      scanner.measured = entry.measured;
      scanner.lookout.accept();
    }
    await changed();
    return { backup };
  });
}
