import type { Clock } from "../../../../core/clock.ts";
import { idRegister } from "../../../../edge/floor/interbus/bus.ts";
import { type BusConfig, spansOf } from "../../../../edge/floor/interbus/config.ts";
import { FULL_SCALE } from "../../../../firmware/ring_frame.ts";
import type { SimulatedChain } from "./chain.ts";
import { modbusServer } from "./interbus_modbus.ts";
import type { SimulatedTiles } from "./tiles.ts";

/**
 * A gateway and its bus, which cycles once with each step of the world. A cut anywhere stops the whole bus and freezes
 * the image. It has no watchdog, so the lamps stay as they were when a host goes away.
 */
export function simulatedGateway(
  tiles: SimulatedTiles,
  members: readonly number[],
  clock: Clock,
  config: BusConfig,
): SimulatedChain {
  const { words, map, running, unit } = config;
  const blocks = spansOf(config).map((span) => ({ ...span, bytes: new DataView(new ArrayBuffer(2 * span.count)) }));
  const [inputs, outputs, ids, status] = ["inputs", "outputs", "ids", "running"]
    .map((key) => blocks.find((block) => block.key === key)?.bytes);
  const counts = map.sensors.map(() => 0);
  const cuts = new Set<number>();
  members.forEach((_, position) => ids?.setUint16(2 * position, idRegister(config.id_code, config.length_code)));

  const exchange = (tile: number, at: number): void => {
    tiles.sample(tile, counts).forEach((count, i) => {
      const value = Math.round(count * map.full_scale / FULL_SCALE);
      if (map.sensor_bytes === 1) inputs!.setUint8(at + map.sensors[i], value);
      else inputs!.setUint16(at + map.sensors[i], value);
    });
    if (map.temperature !== undefined) inputs!.setInt8(at + map.temperature, tiles.temperature_c(tile));
    const lamp = tiles.lamp(tile);
    for (let i = 0; i < 3; i++) lamp[i] = outputs!.getUint8(at + map.lamp[i % map.lamp.length]);
  };

  const tick = (): void => {
    if (running) status!.setUint16(0, cuts.size === 0 ? 1 << running.bit : 0);
    if (cuts.size === 0) members.forEach((tile, position) => exchange(tile, 2 * words * position));
  };
  tick();

  return {
    device: modbusServer(unit, blocks, clock),
    tick,
    inflict: (position, fault) => void (fault === "cut" ? cuts.add(position) : cuts.delete(position)),
  };
}
