import { RealClock } from "../../../core/clock.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { startHost } from "../../../exhibit/operations/host.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { scratch } from "../../needs.ts";
import { probe } from "../../support/probe.ts";
import { siteText } from "./stage.ts";

const LAMP = { ambient: { lamp: { fixture: "rgb", universe: "a", address: 2 } }, house: [0x7e, 0xe7, 6] };

/** Shortens the waits between attempts to open a port, and between polls. */
class HurriedClock extends RealClock {
  override now_ms = () => 5 * performance.now();
  override after = (delay_ms: number, task: () => void) => super.after(delay_ms / 5, task);
}

/** A lights agent on real links, with a broker of its own. */
export async function lightsOn(universe: object) {
  using folder = scratch();
  const site = await loadSite(folder.write("site.yaml", siteText({ ...LAMP, universes: { a: universe } })), KINDS);
  const clock = new HurriedClock();
  const { connect } = new LocalBroker(clock);
  const stack = new AsyncDisposableStack();
  const seen = stack.use(await probe("watcher", { connect, clock, site })).watch();
  stack.use(await startHost({ site, connect, clock, seed: 1, sink() {}, isFatal: () => true }));
  return { ...seen, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}
