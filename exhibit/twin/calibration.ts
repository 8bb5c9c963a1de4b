import { Failure } from "../../core/errors.ts";
import { logFor, type LogSink } from "../../core/log.ts";
import { Random } from "../../core/random.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { openClient } from "../../mqtt/client.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import { STEER, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import { startHost } from "../operations/host.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { twinAgent } from "./agent.ts";
import { type TwinCalibrationPart, type Verdict } from "./technician.ts";

export interface TwinCalibrationOptions extends Pick<TwinCalibrationPart, "simulateTechnician"> {
  readonly subject: string;
  readonly seed: number;
  readonly state?: string;
  readonly sink: LogSink;
  /** Hears of everything that the wizard shows. */
  shown(run: WizardRun): void;
}

export interface TwinCalibration {
  readonly run: WizardRun;
  readonly before: Verdict;
  readonly after: Verdict;
  /** How long the wizard itself took. */
  readonly simulated_s: number;
}

/** For the agents to find their devices and their baselines. */
const SETTLE_MS = 5000;

/** Has a simulated technician go through a wizard in virtual time, and checks its subject before and after. */
export async function calibrateOnTwin(site: Site, options: TwinCalibrationOptions): Promise<TwinCalibration> {
  const { subject, seed, state, sink, shown } = options;
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  await using host = await startHost({ site, connect, clock, seed, state, sink, isFatal: () => true });
  await using client = openClient({ id: "technician", site, connect, clock, log: logFor("technician", sink) });
  const wizards = site.agents.find(({ kind }) => kind.kind === STEER.owner)!.id;
  const steer = (request: Steer) => client.bus.request(STEER, wizards, request);
  const twin = agentsOf(site, twinAgent)[0].id;
  const random = new Random(seed).fork("technician");
  const technician = options.simulateTechnician({ client, site, twin, random, steer });

  const work = (async (): Promise<TwinCalibration> => {
    await clock.sleep(SETTLE_MS);
    const before = await technician.check();
    const started_ms = clock.now_ms();
    // A state folder may hold a run that was broken off.
    await steer({ action: "abandon" }).catch(() => {});
    await steer({ action: "start", subject });
    const { promise, resolve, reject } = Promise.withResolvers<WizardRun>();
    client.bus.subscribe(WIZARD, ({ run }) => {
      shown(run!);
      if (run!.status === "saved") return resolve(run!);
      if (run!.status === "paused") return reject(new Failure(run!.prompt.problem));
      if (run!.status === "review") technician.leave();
      Promise.try(() => run!.status === "review" ? { action: "accept" as const } : technician.follow(run!))
        .then((answer) => answer && steer(answer)).catch(reject);
    });
    const run = await promise;
    const simulated_s = (clock.now_ms() - started_ms) / 1000;
    await clock.sleep(SETTLE_MS);
    return { run, before, after: await technician.check(), simulated_s };
  })();

  const outcome = Promise.race([work, client.failed, host.failed.then((error) => Promise.reject(error))]);
  let finished = false;
  outcome.catch(() => {}).finally(() => finished = true);
  while (!finished) await clock.advance(1000);
  return await outcome;
}
