import { Failure } from "../../core/errors.ts";
import { STILL, type Wheels } from "../../core/odometry.ts";
import { BODY, type Body, DRIVE, SENSES, type Senses } from "../../mqtt/topics/robot.ts";
import type { Guide } from "../wizard/wizard.ts";

/** How far each wheel has rolled by its data sheet, whatever calibration is in use. */
export type Travel = readonly [left_m: number, right_m: number];

export interface Sample {
  /** How far the robot has gone since the move began. */
  readonly travel: Travel;
  readonly proximity: readonly number[];
}

const HOLD = { every_ms: 400, for_s: 1 };
const LOOK_EVERY_MS = 20;
const SILENT_MS = 2000;
const SETTLE_MS = 400;
/** A move that takes this many times as long as it should is not going to end. */
const STALLED = 3;

/** A step's hold on a robot, which stands still unless the step moves it. */
export class RemoteRobot {
  body!: Body;
  #wheels = STILL;
  #senses: Senses | undefined;
  #heard_ms = -Infinity;
  #record = (): void => {};

  private constructor(private readonly agent: string, private readonly guide: Guide) {
    const { bus, clock } = guide.context;
    const cancels = [
      bus.subscribe(BODY, (body, origin) => {
        if (origin.agent === agent) this.body = body;
      }),
      bus.subscribe(SENSES, (senses, origin) => {
        if (origin.agent !== agent || this.body === undefined) return;
        this.#senses = senses;
        this.#heard_ms = clock.now_ms();
        this.#record();
      }),
      clock.every(HOLD.every_ms, () => this.#drive(this.#wheels)),
      () => this.#drive(STILL),
    ];
    guide.signal.addEventListener("abort", () => cancels.forEach((cancel) => cancel()));
    this.#drive(STILL);
  }

  static async take(agent: string, guide: Guide): Promise<RemoteRobot> {
    const robot = new RemoteRobot(agent, guide);
    for (let waited_ms = 0; !robot.#senses && waited_ms < SILENT_MS; waited_ms += LOOK_EVERY_MS) {
      await guide.sleep(LOOK_EVERY_MS);
    }
    robot.#checkHeard();
    return robot;
  }

  /** Rolls the wheels about that far, the faster one at this speed. The last sample is of the robot at rest again. */
  async move(wanted: Travel, speed_m_s: number, text: string): Promise<Sample[]> {
    const { guide } = this;
    const { left_scale, right_scale } = this.body;
    const start = this.#senses!;
    const furthest_m = Math.max(...wanted.map(Math.abs));
    const samples: Sample[] = [];
    this.#record = () => {
      const { left_m, right_m, proximity } = this.#senses!;
      samples.push({
        travel: [(left_m - start.left_m) / left_scale, (right_m - start.right_m) / right_scale],
        proximity,
      });
    };
    const [left, right] = wanted.map((m) => speed_m_s * m / furthest_m);
    this.#drive({ left_m_s: left * left_scale, right_m_s: right * right_scale });
    const latest_ms = guide.context.clock.now_ms() + SILENT_MS + STALLED * 1000 * furthest_m / speed_m_s;
    for (let done = 0, shown = -1; done < 1;) {
      const twentieths = Math.floor(20 * done);
      if (twentieths !== shown) guide.show({ text, progress: done });
      shown = twentieths;
      await guide.sleep(LOOK_EVERY_MS);
      this.#checkHeard();
      if (guide.context.clock.now_ms() > latest_ms) {
        throw new Failure(`The wheels of ${this.agent} do not turn. Free them, and check its battery.`);
      }
      done = Math.max(0, ...samples.at(-1)?.travel.map(Math.abs) ?? []) / furthest_m;
    }
    this.#drive(STILL);
    await guide.sleep(SETTLE_MS);
    this.#record = () => {};
    return samples;
  }

  #checkHeard(): void {
    if (this.guide.context.clock.now_ms() - this.#heard_ms < SILENT_MS) return;
    throw new Failure(`No readings come from ${this.agent}. See the alerts.`);
  }

  #drive(wheels: Wheels): void {
    this.#wheels = wheels;
    // An order that is lost is soon repeated, and a robot that has gone is noticed by its silence.
    this.guide.context.bus.request(DRIVE, this.agent, { ...wheels, for_s: HOLD.for_s }).catch(() => {});
  }
}
