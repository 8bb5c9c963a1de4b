import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Press } from "./crowd.ts";
import type { Physique } from "./physique.ts";

/** Where a body is and how it moves. */
export interface Motion {
  x_m: number;
  y_m: number;
  vx_m_s: number;
  vy_m_s: number;
}

/** Turns the path of a body into loads on the ground. */
export interface Gait {
  /** Catches up with the body, which has just moved for this long. */
  follow(dt_s: number): void;
  contacts(press: Press): void;
}

/** A gait that carries `body`. Given a floor, it shortens any step that would land off it. */
export function gaitFor(physique: Physique, body: Readonly<Motion>, random: Random, floor?: FloorPlan): Gait {
  return physique.wheelchair ? new Wheels(physique, body) : new Legs(physique, body, random, floor);
}

/** Slower than this, a person stands and keeps facing the same way. */
const STANDING_M_S = 0.15;
/** The speed at which a physique's `bounce` is reached and the foot rolls fully from heel to toe. */
const BRISK_M_S = 1.3;
const SLOWEST_CADENCE_HZ = 1.2;
/** From the middle of an adult's foot to where the heel, or the ball, bears weight. */
const HALF_FOOT_M = 0.09;
const STANDING_TOE_SHARE = 0.45;
/** A standing person moves a foot once it is this far from its place under the hip. */
const SHUFFLE_M = 0.15;
/** Standing weight sways by these shares either way, which move its centre by a few millimetres. */
const SWAY_SHARE = { between_feet: 0.02, heel_to_toe: 0.035 };
const SWAY_PERIOD_S = { least: 3, most: 8 };
/** After so many sways, someone who stands shifts this share of their weight to the other leg. */
const LEANING = { sways: 4, share: 0.15 };
const SETTLING_S = 0.2;

/** A place and the unit vector that something there points along. */
class Pose {
  x_m = 0;
  y_m = 0;
  forwardX = 1;
  forwardY = 0;
}

class Legs implements Gait {
  readonly #physique: Physique;
  readonly #body: Readonly<Motion>;
  readonly #floor: FloorPlan | undefined;
  readonly #facing = new Pose();
  readonly #sway_rad_s: number;
  #sway_rad: number;
  /** The foot that landed last, and the other. */
  #lead = new Pose();
  #trail = new Pose();
  /** 1 while the left foot leads, -1 while the right does. */
  #side: number;
  #stepping: boolean;
  /** From 0 at one heel strike to 1 at the next. */
  #phase: number;
  #leadShare = 0.5;
  #leadShareAtStart = 0;
  #speed_m_s: number;

  constructor(physique: Physique, body: Readonly<Motion>, random: Random, floor?: FloorPlan) {
    this.#physique = physique;
    this.#body = body;
    this.#floor = floor;
    this.#sway_rad_s = 2 * Math.PI / random.uniform(SWAY_PERIOD_S.least, SWAY_PERIOD_S.most);
    this.#sway_rad = random.uniform(0, 2 * Math.PI);
    this.#facing.forwardX = Math.cos(this.#sway_rad);
    this.#facing.forwardY = Math.sin(this.#sway_rad);
    this.#side = random.chance(0.5) ? 1 : -1;
    this.#phase = random.uniform();
    this.#speed_m_s = face(this.#facing, body);
    this.#stepping = this.#speed_m_s > STANDING_M_S;
    this.#plant(this.#lead, this.#side, this.#midStance() - this.#phase);
    this.#plant(this.#trail, -this.#side, this.#midStance() - this.#phase - 1);
    this.follow(0);
  }

  follow(dt_s: number): void {
    this.#speed_m_s = face(this.#facing, this.#body);
    if (this.#stepping) {
      this.#phase += dt_s * this.#cadence_hz();
      if (this.#phase >= 1) this.#strike();
    } else if (this.#mustStep()) {
      this.#stepping = true;
      this.#phase = 0;
      this.#leadShareAtStart = this.#leadShare;
    }
    if (this.#stepping) {
      const part = Math.min(1, this.#phase / this.#physique.double_support);
      this.#leadShare = 1 - (1 - this.#leadShareAtStart) * (1 - part * part * (3 - 2 * part));
    } else {
      this.#sway_rad += this.#sway_rad_s * dt_s;
      const lean = LEANING.share * Math.sign(Math.sin(this.#sway_rad / LEANING.sways / 2));
      const wanted = 0.5 + lean + SWAY_SHARE.between_feet * Math.sin(this.#sway_rad);
      this.#leadShare += (wanted - this.#leadShare) * Math.min(1, dt_s / SETTLING_S);
    }
  }

  contacts(press: Press): void {
    const { weight_kg, bounce, impact, double_support } = this.#physique;
    const vigour = this.#stepping ? Math.min(1, this.#speed_m_s / BRISK_M_S) : 0;
    // The body falls into each double support and vaults over each foot, so the load peaks between the two.
    const swing = vigour > 0 ? vigour * bounce * Math.cos(2 * Math.PI * (this.#phase - double_support / 2)) : 0;
    // The heel lands with a blow that fades through the double support. The rest of the step is lighter by its mean.
    const blow = vigour ** 2 * impact;
    const strike_kg = weight_kg * blow * Math.max(0, 1 - this.#phase / double_support) ** 2;
    const load_kg = weight_kg * (1 + swing - blow * double_support / 3);
    const stance = 1 + double_support;
    this.#pressFoot(press, this.#lead, load_kg * this.#leadShare + strike_kg, this.#phase / stance, vigour);
    this.#pressFoot(press, this.#trail, load_kg * (1 - this.#leadShare), (1 + this.#phase) / stance, vigour);
  }

  #pressFoot(press: Press, foot: Pose, kg: number, roll: number, vigour: number): void {
    if (kg <= 0) return;
    const standing = STANDING_TOE_SHARE + SWAY_SHARE.heel_to_toe * Math.cos(this.#sway_rad);
    const toeShare = standing + vigour * (roll - standing);
    const half_m = HALF_FOOT_M * this.#physique.stature;
    press(foot.x_m - half_m * foot.forwardX, foot.y_m - half_m * foot.forwardY, kg * (1 - toeShare));
    press(foot.x_m + half_m * foot.forwardX, foot.y_m + half_m * foot.forwardY, kg * toeShare);
  }

  #cadence_hz(): number {
    return Math.max(SLOWEST_CADENCE_HZ, Math.sqrt(this.#speed_m_s / this.#physique.walk_ratio_m_s));
  }

  /** How many steps after its heel strike the body passes over a foot. */
  #midStance(): number {
    return (1 + this.#physique.double_support) / 2;
  }

  #strike(): void {
    const landing = this.#trail;
    this.#trail = this.#lead;
    this.#lead = landing;
    this.#side = -this.#side;
    this.#phase %= 1;
    this.#plant(landing, this.#side, this.#midStance() - this.#phase);
    this.#leadShare = 0;
    this.#leadShareAtStart = 0;
    this.#stepping = this.#mustStep();
  }

  #mustStep(): boolean {
    return this.#speed_m_s > STANDING_M_S || this.#astray(this.#lead) || this.#astray(this.#trail);
  }

  #astray(foot: Pose): boolean {
    const reach_m = SHUFFLE_M + this.#physique.step_width_m / 2;
    return (foot.x_m - this.#body.x_m) ** 2 + (foot.y_m - this.#body.y_m) ** 2 > reach_m * reach_m;
  }

  /** Puts a foot beside the place where the body will be in so many steps. */
  #plant(foot: Pose, side: number, steps: number): void {
    const { x_m, y_m, vx_m_s, vy_m_s } = this.#body;
    const { forwardX, forwardY } = this.#facing;
    const ahead_s = steps / this.#cadence_hz();
    const aside_m = side * this.#physique.step_width_m / 2;
    foot.forwardX = forwardX;
    foot.forwardY = forwardY;
    for (let reach = 1; reach >= 0; reach -= 0.25) {
      foot.x_m = x_m + reach * (vx_m_s * ahead_s - aside_m * forwardY);
      foot.y_m = y_m + reach * (vy_m_s * ahead_s + aside_m * forwardX);
      if (this.#bears(foot, HALF_FOOT_M) && this.#bears(foot, -HALF_FOOT_M)) return;
    }
  }

  #bears(foot: Pose, along_m: number): boolean {
    return this.#floor === undefined ||
      this.#floor.tileAt(foot.x_m + along_m * foot.forwardX, foot.y_m + along_m * foot.forwardY) >= 0;
  }
}

/** A manual chair's axles, from the sitter's centre. The shares balance about that centre. */
const AXLES = [
  { ahead_m: -0.12, half_track_m: 0.28, share: 0.7 },
  { ahead_m: 0.28, half_track_m: 0.22, share: 0.3 },
] as const;

class Wheels implements Gait {
  readonly #weight_kg: number;
  readonly #body: Readonly<Motion>;
  readonly #facing = new Pose();

  constructor(physique: Physique, body: Readonly<Motion>) {
    this.#weight_kg = physique.weight_kg;
    this.#body = body;
    this.follow();
  }

  follow(): void {
    face(this.#facing, this.#body);
  }

  contacts(press: Press): void {
    const { forwardX, forwardY } = this.#facing;
    for (const { ahead_m, half_track_m, share } of AXLES) {
      const x_m = this.#body.x_m + ahead_m * forwardX;
      const y_m = this.#body.y_m + ahead_m * forwardY;
      const kg = this.#weight_kg * share / 2;
      press(x_m - half_track_m * forwardY, y_m + half_track_m * forwardX, kg);
      press(x_m + half_track_m * forwardY, y_m - half_track_m * forwardX, kg);
    }
  }
}

/** Turns a pose the way the body is going, if it is going anywhere, and gives the body's speed. */
function face(pose: Pose, { vx_m_s, vy_m_s }: Readonly<Motion>): number {
  const speed_m_s = Math.sqrt(vx_m_s * vx_m_s + vy_m_s * vy_m_s);
  if (speed_m_s > STANDING_M_S) {
    pose.forwardX = vx_m_s / speed_m_s;
    pose.forwardY = vy_m_s / speed_m_s;
  }
  return speed_m_s;
}
