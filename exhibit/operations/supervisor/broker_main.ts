// The process of the embedded broker under `up`.
import { RealClock } from "../../../core/clock.ts";
import type { Credentials } from "../../../core/secret.ts";
import { identityOf, type Listener } from "../../../core/tls.ts";
import { startBroker } from "../../../mqtt/broker.ts";
import { serveSupervisor, tell } from "./child.ts";
import { BEAT_MS } from "./protocol.ts";

export interface BrokerOrder extends Listener {
  readonly port: number;
  readonly credentials?: Credentials;
  /** The site's. */
  readonly folder: string;
}

const clock = new RealClock();
await serveSupervisor<BrokerOrder>(clock, async (order, { ended }) => {
  const { listen, port, credentials, folder } = order;
  const identity = await identityOf(order, folder);
  await using _broker = await startBroker({ host: listen, port, credentials, identity });
  tell({ type: "ready" });
  clock.every(BEAT_MS, () => tell({ type: "beat" }));
  await ended;
});
