import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { z } from "zod";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { SimulatedNode } from "../../../exhibit/components/lights/twin/node.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { isPoll, run, siteText } from "./stage.ts";

/** A lights agent in virtual time with one simulated node, and the polls that it sends. */
async function withNode(node: SimulatedNode) {
  const polls: { t_ms: number; hex: string }[] = [];
  const rig: AnyKind = {
    kind: "rig",
    description: "",
    config: () => z.strictObject({}),
    start(_config, { patchboard, clock }) {
      patchboard.offer("lights/a", (host) => {
        const plug = node.device(host);
        const write = (bytes: Uint8Array) => {
          if (isPoll(bytes)) polls.push({ t_ms: clock.now_ms(), hex: Buffer.from(bytes).toString("hex") });
          plug.write(bytes);
        };
        return { write, close: plug.close };
      });
    },
  };
  const lights = { ambient: { lamp: { fixture: "rgb", universe: "a", address: 1 } } };
  return { ...await run(siteText(lights, { rig: {} }), [...KINDS, rig]), polls };
}

Deno.test("a node is polled every 2.5 to 3 s, and has an alert while it is dead but not for a lost reply", async () => {
  const node = new SimulatedNode({ protocol: "artnet", number: 0 });
  await using room = await withNode(node);
  await room.run(20);
  node.isPowered = false;
  await room.run(5);
  node.isPowered = true;
  await room.run(20);
  assert.deepEqual(room.raised, []);
  node.isPowered = false;
  await room.run(12);
  assert.match(room.alerts.get("lights/node-a") ?? "", /stopped answering.*universe a/);
  node.isPowered = true;
  await room.run(3.1);
  assert.deepEqual([room.raised, room.alerts.size], [["lights/node-a"], 0]);
  const gaps_ms = room.polls.slice(1).map(({ t_ms }, i) => t_ms - room.polls[i].t_ms);
  assert.ok(gaps_ms.length >= 19, `${gaps_ms}`);
  assert.ok(gaps_ms.every((gap_ms) => gap_ms >= 2500 && gap_ms <= 3000), `${gaps_ms}`);
  assert.equal(room.polls[0].hex, "4172742d4e6574000020000e0000");
});

Deno.test("a node that never answers polls gets its frames, and no alert", async () => {
  const node = new SimulatedNode({ protocol: "artnet", number: 0 });
  node.answersPolls = false;
  await using room = await withNode(node);
  await room.run(60);
  assert.ok(room.polls.length >= 20);
  assert.ok(node.frames > 2300);
  assert.deepEqual(room.raised, []);
});
