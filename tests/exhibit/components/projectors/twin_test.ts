import assert from "node:assert/strict";
import { promisify } from "node:util";
import PJLink from "pjlink";
import { RealClock, ScopedClock } from "../../../../core/clock.ts";
import { Random } from "../../../../core/random.ts";
import { SimulatedProjector } from "../../../../exhibit/components/projectors/twin/projector.ts";
import { serveOnLoopback } from "../../../../exhibit/twin/loopback.ts";

Deno.test("an independent PJLink client logs in to the twin's projector, switches it and reads its faults", async () => {
  using stack = new DisposableStack();
  const ended = stack.adopt(new AbortController(), (controller) => controller.abort());
  const clock = new ScopedClock(new RealClock(), ended.signal, assert.ifError);
  const projector = new SimulatedProjector({ password: "sesame", sha256: true, lamp_h: 812 }, clock, new Random(1));
  const { port } = stack.use(await serveOnLoopback(projector.device));
  const client = (password: string) => {
    const link = stack.adopt(new PJLink("127.0.0.1", port, password), (it) => it.disconnect());
    return (method: string) => promisify(link[method].bind(link))();
  };

  await assert.rejects(client("barley")("powerOn"), /Authorization failed/);
  const ask = client("sesame");
  assert.equal(await ask("getPowerState"), PJLink.POWER.OFF);
  await ask("powerOn");
  assert.equal(await ask("getPowerState"), PJLink.POWER.WARMING_UP);
  await assert.rejects(ask("powerOff"), /Unavailable time/);
  assert.deepEqual(await ask("getLamps"), [{ hours: 812, on: true }]);
  projector.inflict("filter");
  assert.deepEqual(Object.entries(await ask("getErrors")).filter(([, level]) => level), [["filter", "warning"]]);
});
