import type { Wheels } from "../../../core/odometry.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { SENSES, WHEELS } from "../../../mqtt/topics/robot.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";

export const BUILD = `build: {
  left: { pwm: 5, dir: 4, cdir: 2 }, right: { pwm: 6, dir: 7, reversed: true },
  radius_m: 0.08, wheel_base_m: 0.13, top_m_s: 0.5, reference_m: 0.04,
  sensors: [{ angle_deg: 80, proximity: A0, light: A5 }, { angle_deg: 25, proximity: A1 },
    { angle_deg: -25, proximity: A2 }, { angle_deg: -80, proximity: A3 }] }`.replaceAll("\n", " ");

export const siteText = (model: string, others = "twin: {},", link = "twin") =>
  `version: 1\nsite: lab\nagents: { ${others} robot: { model: ${model}, link: "${link}", ${
    model === "firmata" ? BUILD : ""
  } } }`;

/** A robot agent in virtual time, whose brain is the test. `own` takes the twin's place. */
export async function robotBench(model: string, own?: { device: SimulatedDevice; run?(ms: number): void }) {
  const start: AnyKind["start"] = (_config, { patchboard, clock }) => {
    patchboard.offer("robot/robot", own!.device);
    clock.every(4, () => own!.run?.(4));
  };
  const kinds = KINDS.map((kind) => own && kind.kind === "twin" ? { ...kind, start } : kind);
  using folder = scratch();
  const room = await virtualRoom(folder.write("site.yaml", siteText(model)), [], { kinds });
  const { clock, bus } = room.watcher;
  let wanted: Wheels | undefined;
  const send = () => wanted && bus.publish(WHEELS, { robot: "robot", ...wanted });
  clock.every(100, send);
  return Object.assign(room, {
    senses: room.watcher.collect(SENSES),
    steer(left_m_s: number, right_m_s: number) {
      wanted = { left_m_s, right_m_s };
      send();
    },
    /** After one last order. */
    loseBrain() {
      send();
      wanted = undefined;
    },
  });
}
