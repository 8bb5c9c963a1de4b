import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { Monitor } from "../../../../exhibit/operations/monitor/monitor.ts";
import { summaryOf } from "../../../../exhibit/operations/monitor/summary.ts";
import { LocalBroker } from "../../../../mqtt/local_broker.ts";

/** A monitor in virtual time, and a client that publishes whatever it is given. */
export async function watched(options = {}) {
  const clock = new VirtualClock({ start_ms: Date.parse("2027-05-15T10:00Z") });
  const { connect } = new LocalBroker(clock);
  const monitor = new Monitor({ connect, clock, time: { now_ms: () => clock.wall_ms() }, ...options });
  const client = connect({ id: "sender" }, { up() {}, down() {}, message() {} });
  await clock.advance(1);
  return {
    clock,
    monitor,
    send(topic: string, value: unknown, retain = false) {
      const payload = value instanceof Uint8Array
        ? value
        : new TextEncoder().encode(typeof value === "string" ? value : JSON.stringify(value));
      client.publish({ topic, payload, qos: 0, retain });
    },
    async every(period_ms: number, times: number, act: (n: number) => void) {
      for (let n = 1; n <= times; n++) {
        act(n);
        await clock.advance(period_ms);
      }
    },
    flags: () => monitor.findings.map(({ flag, trace }) => `${flag} ${trace.topic}`),
    figures: (topic: string) => summaryOf(monitor).topics.find((each) => each.topic === topic),
    [Symbol.asyncDispose]: () => monitor[Symbol.asyncDispose](),
  };
}
