import assert from "node:assert/strict";
import { logFor } from "../../core/log.ts";
import { Session } from "../../mqtt/session.ts";
import type { TransportEvents } from "../../mqtt/transport.ts";

function scripted() {
  let events!: TransportEvents;
  const calls: string[] = [];
  const session = new Session({
    connect: (_client, given) => {
      events = given;
      const note = (verb: string) => (filter: string) => calls.push(`${verb} ${filter}`);
      return { publish() {}, subscribe: note("subscribe"), unsubscribe: note("unsubscribe"), close: async () => {} };
    },
    client: { id: "a" },
    log: logFor("a", () => {}),
    onError: (error: unknown) => assert.fail(error as Error),
  });
  events.up();
  const arrive = (n: number, retain: boolean) =>
    events.message({ topic: "a/b", payload: Uint8Array.of(n), qos: 1, retain });
  return { session, events, calls, arrive };
}

Deno.test("a retained message that arrives after the live one that replaced it is ignored", () => {
  const { session, events, arrive } = scripted();
  const heard: number[] = [];
  session.listen("a/+", 1, ({ payload }) => heard.push(payload[0]));
  arrive(2, false);
  arrive(1, true);
  events.down("gone");
  events.up();
  arrive(3, true);
  assert.deepEqual(heard, [2, 3]);
});

Deno.test("the broker is told when the last listener to a filter has gone", () => {
  const { session, events, calls } = scripted();
  const [first, second] = [0, 1].map(() => session.listen("a/+", 0, () => {}));
  first();
  assert.deepEqual(calls.splice(0), ["subscribe a/+", "subscribe a/+"]);
  second();
  events.up();
  assert.deepEqual(calls, ["unsubscribe a/+"]);
});
