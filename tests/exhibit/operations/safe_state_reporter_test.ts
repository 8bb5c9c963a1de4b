import assert from "node:assert/strict";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { withLinks } from "../../../edge/link/context.ts";
import { Patchboard } from "../../../edge/link/patchboard.ts";
import { safeStateReporter } from "../../../exhibit/operations/supervisor/safe_state_reporter.ts";

Deno.test("the supervisor has a device's safe state before the device has its first order, and later ones on renewal", async () => {
  const clock = new VirtualClock();
  const patchboard = new Patchboard();
  const over = new AbortController();
  const said = [] as string[];
  const encode = (text: string) => new TextEncoder().encode(text);
  const decode = (it) => new TextDecoder().decode(it);
  patchboard.offer("robot/wheels", () => ({ write: (bytes) => said.push(`device: ${decode(bytes)}`), close() {} }));
  const { watch, renew } = safeStateReporter(({ states }) => said.push(`supervisor: ${atob(states[0].packets[0])}`));
  const agent = { id: "robot", site: {}, clock, signal: over.signal, fail: assert.ifError, peers: () => [] };
  const context = withLinks(agent, patchboard, watch);
  let stop: string | undefined;
  const link = context.link({ name: "wheels", address: { scheme: "twin" }, baud: 0 }, {
    up: () => link.write(encode("hello")),
    down() {},
    data() {},
    safeState: () => stop ? [encode(stop)] : [],
  });
  await clock.advance(10);
  stop = "stop";
  link.write(encode("go"));
  await clock.advance(10);
  stop = "halt";
  link.write(encode("faster"));
  await clock.advance(10);
  renew();
  renew();
  assert.deepEqual(said, ["device: hello", "supervisor: stop", "device: go", "device: faster", "supervisor: halt"]);
});
