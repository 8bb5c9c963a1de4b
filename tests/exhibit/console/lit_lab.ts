import { onFloor } from "../../../core/vector.ts";
import { SHINING } from "../../../mqtt/topics/twin.ts";
import { scratch } from "../../needs.ts";
import { onPort, probe } from "../../support/probe.ts";
import { demo } from "./demo.ts";

/** Two lights agents and a gazer over an empty floor, all hung just where the file says. */
const SITE = `version: 1
site: lab
floor: { shape: square, grid: { columns: 7, rows: 7, pitch_m: 0.8 } }
agents:
  twin: { group_size: 0, mounting_error: 0 }
  floor: { rings: { main: { link: twin, tiles: 0..48 } } }
  lights:
    universes: { dmx: { protocol: artnet, link: twin } }
    lamps: { spacing: 0.1s }
    fingers:
      left: { fixture: mac-250, mode: 4, universe: dmx, address: 1, mount: { x_m: -2, y_m: 0, z_m: 4 } }
    no_go: { desk: { x_m: [2, 3], y_m: [-3, -2] } }
  house:
    kind: lights
    universes: { wall: { protocol: sacn, link: twin } }
    ambient: { ring: { fixture: rgb, count: 4, universe: wall, address: 1 } }
  gazers:
    gazers:
      eye: { mount: { x_m: 0, y_m: 2.5, z_m: 3 }, camera: { model: evi-d70, link: twin }, video: { source: twin } }
  effects:
  tracker:
  modes:
  calibration:
`;

/** Runs that site, with an onlooker on its bus who can ask the twin what really shines. */
export async function litLab(...args: string[]) {
  await using stack = new AsyncDisposableStack();
  const lab = stack.use(await demo(stack.use(scratch()).write("site.yaml", SITE), ...args));
  const onlooker = stack.use(await probe("onlooker", onPort(lab.mqttPort)));
  const shining = async () => (await onlooker.insist(SHINING, "twin", {})).lights;
  const owned = stack.move();
  return {
    url: lab.url,
    mqttPort: lab.mqttPort,
    onlooker,
    shining,
    /** Where the one finger's beam meets the floor, while it is lit. */
    async pool() {
      const beam = (await shining()).find(({ beam }) => beam)?.beam;
      return beam && onFloor(beam.origin, beam.direction);
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}
