import assert from "node:assert/strict";
import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { BrokerEditor } from "../../../../exhibit/operations/monitor/broker_editor.ts";
import { LocalBroker } from "../../../../mqtt/local_broker.ts";
import { HOLD } from "../../../../mqtt/topics/room.ts";
import type { Connect } from "../../../../mqtt/transport.ts";
import { probe } from "../../../support/probe.ts";

const bytes = (text: string) => new TextEncoder().encode(text);

Deno.test("what is still on its way from an earlier change is taken neither for an answer nor for retained", async () => {
  const clock = new VirtualClock();
  const broker = new LocalBroker(clock);
  await using modes = await probe("modes", { clock, connect: broker.connect });
  modes.bus.serve(HOLD, () => ({}));
  const lagging: Connect = (client, events) => {
    const transport = broker.connect(client, events);
    return {
      ...transport,
      subscribe(...subscription) {
        for (const retain of [false, true]) events.message({ topic: "old", payload: bytes("{}"), qos: 0, retain });
        transport.subscribe(...subscription);
      },
    };
  };
  await using editor = new BrokerEditor(lagging, clock);
  const [{ reply }, retained] = await Promise.all([
    editor.publish({ topic: "innervate/lab/modes/hold", payload: bytes('{"mode":"play"}'), retain: false }),
    editor.retained(["shed/#"]),
    clock.advance(2000),
  ]);
  assert.deepEqual([JSON.parse(reply!).ok, retained], [true, []]);
});
