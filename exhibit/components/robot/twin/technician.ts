import { quantile } from "../../../../core/arithmetic.ts";
import { Failure } from "../../../../core/errors.ts";
import { mounted, type Pose, STILL, type Wheels, wrapped } from "../../../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import { robotAgent } from "../../../../edge/robot/agent.ts";
import { ARENA, BODY, type Body, DRIVE, HANDLE_ROBOT, SENSES, type Senses } from "../../../../mqtt/topics/robot.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { agentsOf, type Site } from "../../../site/site.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

/** Standard deviations of their placing and of their ruler. */
const SLOPPINESS = { heading_rad: 1.5 * RADIANS_PER_DEGREE, ruler_m: 0.0005 };
/** The distances of white paper from each sensor, in its reference distances. */
const RANGES = [1, 1.5, 2];

export function simulateTechnician(workplace: Workplace): Technician {
  return new RobotTechnician(workplace);
}

/** No protocol may run meanwhile, and the robot needs white walls in place of the tissue's arena. */
export function prepareSite(site: Site): Site {
  const idle = ["trials", "interface", "tissue", "overhead"];
  return { ...site, agents: site.agents.filter(({ kind }) => !idle.includes(kind.kind)) };
}

/** Carries the site's first robot to the wall and holds the ruler. They check it by a lap, and with a sheet of paper. */
export class RobotTechnician implements Technician {
  readonly #robot: string;
  #body!: Body;
  #senses!: Senses;
  #wall_m = 0;

  constructor(private readonly workplace: Workplace) {
    const { bus } = workplace.client;
    const { id } = agentsOf(workplace.site, robotAgent)[0];
    this.#robot = id;
    bus.subscribe(BODY, (body, { agent }) => {
      if (agent === id) this.#body = body;
    });
    bus.subscribe(SENSES, (senses, { agent }) => {
      if (agent === id) this.#senses = senses;
    });
    bus.subscribe(ARENA, ({ robots }) => this.#wall_m = robots.find(({ robot }) => robot === id)!.length_m / 2);
  }

  async follow({ prompt: { choices, number, problem } }: WizardRun): Promise<Steer | undefined> {
    if (problem) throw new Failure(problem);
    if (!choices) return undefined;
    const { random } = this.workplace;
    const { id: choice } = choices[0];
    if (choice === "placed") {
      await this.#handle({ x_m: this.#wall_m, y_m: 0, heading_rad: random.normal(0, SLOPPINESS.heading_rad) });
    }
    if (!number) return { action: "answer", choice };
    const gap_m = this.#wall_m - (await this.#handle()).x_m - this.#body.front_m;
    return { action: "answer", choice, value: Math.round(1000 * random.normal(gap_m, SLOPPINESS.ruler_m)) };
  }

  leave(): void {}

  async check(): Promise<Verdict> {
    const { radius_m, reference_m, sensors } = this.#body;
    await this.#drive(STILL, 1);
    const start = await this.#handle({ x_m: 0, y_m: -2 * radius_m, heading_rad: 0 });
    const first = this.#senses;
    // Three quarters of a lap, since a whole one hides a wrong scale.
    await this.#drive({ left_m_s: radius_m / 2, right_m_s: 3 * radius_m / 2 }, 9);
    await this.#drive(STILL, 1);
    const truly = await this.#handle();
    const last = this.#senses;
    const step = { x_m: last.x_m - first.x_m, y_m: last.y_m - first.y_m, heading_rad: last.heading_rad };
    const believed = mounted({ ...start, heading_rad: -first.heading_rad }, step);

    const misses: number[] = [];
    for (const [i, sensor] of sensors.entries()) {
      const heading_rad = -sensor.heading_rad;
      for (const range_m of RANGES.map((range) => range * reference_m)) {
        const x_m = this.#wall_m - range_m - mounted({ x_m: 0, y_m: 0, heading_rad }, sensor).x_m;
        await this.#handle({ x_m, y_m: 0, heading_rad });
        await this.#drive(STILL, 1);
        misses.push(Math.abs((this.#senses.range_m[i] ?? Infinity) / range_m - 1));
      }
    }
    const figures = {
      position_m: Math.hypot(believed.x_m - truly.x_m, believed.y_m - truly.y_m),
      heading_deg: Math.abs(wrapped(believed.heading_rad - truly.heading_rad)) / RADIANS_PER_DEGREE,
      ranges_within_10_percent: misses.filter((miss) => miss <= 0.1).length / misses.length,
      median_range_error: quantile(misses, 0.5),
    };
    return {
      figures,
      words:
        `odometry is ${(1000 * figures.position_m).toFixed(1)} mm and ${figures.heading_deg.toFixed(1)}° out after ` +
        `three quarters of a lap; ${(100 * figures.ranges_within_10_percent).toFixed(0)} % of ranges are within 10 %`,
    };
  }

  #handle(place?: Pose): Promise<Pose> {
    const { client: { bus }, twin } = this.workplace;
    return bus.request(HANDLE_ROBOT, twin, { robot: this.#robot, place, walls: "plain" });
  }

  async #drive(wheels: Wheels, seconds: number): Promise<void> {
    const { bus, clock } = this.workplace.client;
    for (let i = 0; i < seconds; i++) {
      await bus.request(DRIVE, this.#robot, { ...wheels, for_s: 2 });
      await clock.sleep(1000);
    }
  }
}
