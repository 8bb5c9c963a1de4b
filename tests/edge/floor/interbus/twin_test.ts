import assert from "node:assert/strict";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../../exhibit/site/site.ts";
import { LOAD, READINGS } from "../../../../mqtt/topics/floor.ts";
import { FAULT } from "../../../../mqtt/topics/twin.ts";
import { scratch } from "../../../needs.ts";
import { virtualRoom } from "../../../support/room.ts";

const ALERT = "floor/bus-a";

async function roomWith(tiles: number, keys: string, kinds = KINDS) {
  using folder = scratch();
  const text = `version: 1\nsite: lab\nfloor: { grid: { columns: ${tiles}, rows: 1 } }\nagents: { twin: ` +
    `{ group_size: 0 }, floor: { interbus: { a: { link: twin, tiles: 0..${tiles - 1}, ${keys} } } } }`;
  return await virtualRoom(folder.write("site.yaml", text), [], { kinds });
}

/** One tile behind a gateway that is written here from the protocol. `spoil` can change each answer's body. */
async function roomWithGateway() {
  const gateway = { spoil: (body: number[]): number[] | undefined => body, unanswered: 0, mostUnanswered: 0 };
  const start: AnyKind["start"] = (_config, { patchboard, clock }) => {
    const device: SimulatedDevice = (host) => ({
      close: () => gateway.unanswered = 0,
      write(request) {
        gateway.mostUnanswered = Math.max(gateway.mostUnanswered, ++gateway.unanswered);
        const body = gateway.spoil(request[7] === 4 ? [4, 8, 1, 0, 255, 253, 127, 0, 0, 0] : [...request.slice(7, 12)]);
        if (body === undefined) return;
        // Slower than a cycle, and a byte at a time.
        clock.after(30, () => {
          gateway.unanswered--;
          for (const byte of [request[0], request[1], 0, 0, 0, body.length + 1, 1, ...body]) {
            host.data(Uint8Array.of(byte));
          }
        });
      },
    });
    patchboard.offer("floor/a", device);
  };
  const room = await roomWith(1, "", KINDS.map((kind) => kind.kind === "twin" ? { ...kind, start } : kind));
  return Object.assign(room, { gateway });
}

Deno.test("the twin's gateway carries a step, stops at a cut, and repeats exactly", async () => {
  const history = async () => {
    await using room = await roomWith(40, "ids: { address: 900 }, running: { address: 999, bit: 5 }");
    const loads = room.watcher.collect(LOAD);
    await room.run(2);
    room.stand("39", 70);
    await room.run(1);
    assert.ok(Math.abs(room.load("39") - 70) < 10, `${room.load("39")} kg`);
    await room.ask(FAULT, "twin", { tile: "3", fault: "cut" });
    await room.run(1);
    assert.match(room.alerts.get(ALERT)!, /^Bus a \(twin\) is not running/);
    assert.deepEqual(room.loadedTiles(), []);
    await room.ask(FAULT, "twin", { tile: "3", fault: "none" });
    await room.run(1);
    assert.deepEqual([room.loadedTiles(), room.raised, room.alerts.size], [["39"], [ALERT], 0]);
    return loads;
  };
  assert.deepEqual(await history(), await history());
});

Deno.test("a reading under zero is none, and one over full scale is full scale", async () => {
  await using room = await roomWithGateway();
  await room.run(1);
  assert.deepEqual((await room.ask(READINGS, "floor", {})).tiles[0].counts, [256, 0, 4092]);
});

Deno.test({
  name: "a slow, silent or confused gateway is asked one thing at a time, diagnosed, and leaves no timer behind",
  sanitizeOps: true,
  async fn() {
    await using room = await roomWithGateway();
    const { gateway } = room;
    const sound = gateway.spoil;
    const faults: [typeof sound, RegExp][] = [
      [() => undefined, /does not answer Modbus requests to unit 1/],
      [([code]) => [code | 0x80, 4], /Modbus exception 4 \(device failure\)/],
      [([code]) => [code | 0x80, 99], /answers that do not fit/],
      [() => [4, 2, 0, 0], /answers that do not fit/],
      [() => [3, 2, 0, 0], /answers that do not fit/],
    ];
    for (const [spoil, text] of faults) {
      gateway.spoil = sound;
      await room.run(3);
      assert.equal(room.alerts.get(ALERT), undefined);
      gateway.spoil = spoil;
      await room.run(3);
      assert.match(room.alerts.get(ALERT)!, text);
    }
    assert.equal(gateway.mostUnanswered, 1);
    gateway.spoil = () => undefined;
    await room.run(0.5);
    assert.equal(gateway.unanswered, 1);
  },
});
