import { Buffer } from "node:buffer";
import type { Clock } from "../../../../core/clock.ts";
import type { Random } from "../../../../core/random.ts";
import { wavHeader } from "../../../../core/wav/format.ts";
import { encodeSamples } from "../../../../core/wav/samples.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { channelsOf, ELECTRODES_DEVICE, tissueAgent } from "../../../../edge/tissue/agent.ts";
import { STIMULATOR_DEVICE } from "../../../../edge/tissue/stimulator.ts";
import { StimulatorModel } from "../../../../firmware/stimulator_model.ts";
import { eachSide, MOVE_ELECTRODES, STIMULUS } from "../../../../mqtt/topics/tissue.ts";
import { agentsOf, type HostContext } from "../../../site/site.ts";
import { Amplifier } from "./amplifier.ts";
import { linearBrain } from "./linear_brain.ts";
import { placementOf, type PreparationConfig, type Pulse } from "./preparation.ts";
import { spikingTissue } from "./spiking_tissue.ts";

export interface Dish {
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  /** The lamps of the arena that are lit, one bit each. */
  lamps(): number;
}

/** The far end of each device's link, while it is open. */
interface Hosts {
  stimulator?: ChannelEvents;
  recorder?: ChannelEvents;
}

type Placement = ReturnType<typeof placementOf>;

/** How fast each clock runs: a ceramic resonator's, and a crystal's. */
const PACE = { stimulator: 1.002, recorder: 0.99994 };
/** Both devices' bytes come in bursts, and the recorder's are late. */
const BURST_MS = { least: 16, most: 24 };
const LATE_MS = { least: 11, most: 13 };
/** How far each connection wanders in a minute, relatively. */
const WANDER = 0.005;
/** After a longer stall of this process, it skips that time. */
const MAX_STEP_MS = 1000;

/** The site's first preparation, with its stimulator and its recorder. Undefined if the site has none. */
export async function simulateTissue(
  { tissue: model }: { tissue: PreparationConfig },
  context: HostContext,
): Promise<Dish | undefined> {
  const { bus, clock, signal } = context;
  const [agent] = agentsOf(context.site, tissueAgent);
  if (agent === undefined) return undefined;
  const { id, config } = agent;
  const random = context.random.fork("tissue");
  if (config.stimulator.link.scheme !== "twin") {
    // A real stimulator's lamps cannot be seen from here.
    let lamps = 0;
    bus.subscribe(STIMULUS, ({ lamp }) => lamps = lamp ? 1 << lamp - 1 : 0);
    if (config.source.kind !== "twin") return { devices: new Map(), lamps: () => lamps };
  }
  const tissue = model.model === "linear" ? linearBrain() : await clock.waitFor(spikingTissue(model.plastic, random));
  context.defer(() => tissue[Symbol.dispose]());
  const amplifier = new Amplifier(PACE.recorder * config.rate_hz / 1000, random);
  const hosts: Hosts = {};
  const reports: Uint8Array[] = [];
  const pulses: Pulse[] = [];
  const chip = new StimulatorModel(config.stimulator, {
    send: (bytes) => reports.push(bytes),
    pulse: (side, start_ms) => pulses.push({ side, t_ms: start_ms / PACE.stimulator }),
  });
  let start_ms = clock.now_ms();
  let lived_ms = 0;
  let placement = placementOf(model.placement);
  const sliding = random.index(2);
  const catchUp = (): number => {
    start_ms = Math.max(start_ms, clock.now_ms() - lived_ms - MAX_STEP_MS);
    const now_ms = clock.now_ms() - start_ms;
    chip.runTo(PACE.stimulator * now_ms);
    return now_ms;
  };

  const live = async (): Promise<void> => {
    while (true) {
      await clock.sleep(random.uniform(BURST_MS.least, BURST_MS.most));
      if (signal.aborted) return;
      const now_ms = catchUp();
      const until_ms = Math.floor(now_ms);
      const sent = Buffer.concat(reports.splice(0));
      hosts.stimulator?.data(sent);
      pulses.sort((a, b) => a.t_ms - b.t_ms);
      const due = pulses.splice(0, pulses.filter(({ t_ms }) => t_ms < until_ms).length);
      const minutes = (until_ms - lived_ms) / 60_000;
      placement = drifted(placement, minutes, { side: sliding, creep: model.creep }, random);
      lived_ms = until_ms;
      due.forEach((pulse) => amplifier.pulse(pulse));
      for (const spike of await tissue.live(until_ms, due, placement)) amplifier.spike(spike);
      const heard = amplifier.render(now_ms - random.uniform(LATE_MS.least, LATE_MS.most));
      const block = Array.from(
        { length: channelsOf(config) },
        (_, i) => heard[config.electrodes.indexOf(i + 1)] ?? heard[0].map(() => 0),
      );
      hosts.recorder?.data(encodeSamples(block));
    }
  };
  live().catch(context.fail);
  bus.serve(MOVE_ELECTRODES, (request) => {
    placement = placementOf(request.placement);
    return {};
  });

  const toChip = (bytes: Uint8Array): void => {
    catchUp();
    chip.receive(bytes);
  };
  return {
    devices: new Map([
      [`${id}/${STIMULATOR_DEVICE}`, device(hosts, clock, "stimulator", toChip)],
      [
        `${id}/${ELECTRODES_DEVICE}`,
        device(hosts, clock, "recorder", () => {}, wavHeader(channelsOf(config), config.rate_hz)),
      ],
    ]),
    lamps: () => chip.lamps,
  };
}

/** The placement some minutes later. Every connection wanders, and those of one side's electrode also fade. */
function drifted(
  placement: Placement,
  minutes: number,
  sliding: { side: number; creep: number },
  random: Random,
): Placement {
  const change = (side: number): number =>
    random.normal(side === sliding.side ? -sliding.creep * minutes : 0, WANDER * Math.sqrt(minutes));
  return eachSide((nucleus) => eachSide((side) => Math.min(1, placement[nucleus][side] * Math.exp(change(side)))));
}

/** A device that is in `hosts` while its link is open, and starts by sending `hello`. */
function device(
  hosts: Hosts,
  clock: Clock,
  name: keyof Hosts,
  write: (bytes: Uint8Array) => void,
  hello?: Uint8Array,
): SimulatedDevice {
  return (host) => {
    // Its link is not up until this has returned.
    const cancel = clock.after(0, () => {
      hosts[name] = host;
      if (hello) host.data(hello);
    });
    const close = (): void => {
      cancel();
      if (hosts[name] === host) delete hosts[name];
    };
    return { write, close };
  };
}
