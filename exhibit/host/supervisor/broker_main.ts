// The process of the embedded broker under `up`.
import { RealClock } from "../../../core/clock.ts";
import { type BrokerOptions, startBroker } from "../../../mqtt/broker.ts";
import { serveSupervisor, tell } from "./child.ts";
import { BEAT_MS } from "./protocol.ts";

const clock = new RealClock();
await serveSupervisor<BrokerOptions>(clock, async (options, { ended }) => {
  await using _broker = await startBroker(options);
  tell({ type: "ready" });
  clock.every(BEAT_MS, () => tell({ type: "beat" }));
  await ended;
});
