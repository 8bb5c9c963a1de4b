import { clamp } from "../../core/arithmetic.ts";
import { add, RADIANS_PER_DEGREE, type Vector } from "../../core/vector.ts";
import type { Geometry, Joints } from "../../mqtt/topics/aiming.ts";
import type { Optics } from "../../mqtt/topics/gazers.ts";
import { Head } from "../aiming/head.ts";

/** The width of the picture at a distance of one. */
export function spanOf(fov_deg: number): number {
  return 2 * Math.tan(fov_deg * RADIANS_PER_DEGREE / 2);
}

export function fovOf_deg(span: number): number {
  return 2 * Math.atan(span / 2) / RADIANS_PER_DEGREE;
}

/** Between the known steps of zoom, magnification is taken to grow by a constant ratio. */
export function spanAt({ fov_deg }: Pick<Optics, "fov_deg">, zoom: number): number {
  const place = zoom * (fov_deg.length - 1);
  const step = Math.min(Math.floor(place), fov_deg.length - 2);
  const wider = spanOf(fov_deg[step]);
  return wider * (spanOf(fov_deg[step + 1]) / wider) ** (place - step);
}

/** The zoom at which the picture spans a height at a distance, or the nearest that the lens can do. */
export function zoomToFrame({ fov_deg, aspect }: Optics, height_m: number, distance_m: number): number {
  const span = aspect * height_m / distance_m;
  let step = 0;
  while (step < fov_deg.length - 2 && spanOf(fov_deg[step + 1]) > span) step++;
  const wider = spanOf(fov_deg[step]);
  return clamp((step + Math.log(span / wider) / Math.log(spanOf(fov_deg[step + 1]) / wider)) / (fov_deg.length - 1));
}

/** About 3°, so that a tilt motor whose centre is a little off leaves no blind spot straight below. */
const MIN_UP = -0.05;

/** Rules out the poses that turn the picture over. It goes by the plan, so that calibration does not change sides. */
export function uprightOn(nominal: Geometry): (joints: Joints) => boolean {
  const head = new Head(nominal);
  return (joints) => head.axes(joints).up[2] > MIN_UP;
}

/** A head whose camera does not sit squarely on it. Looking a little high or low is part of the tilt motor's range. */
export class CameraHead extends Head {
  readonly #skew: readonly [number, number];
  readonly #roll: readonly [number, number];

  constructor(geometry: Geometry, { roll_deg, skew_deg }: Pick<Optics, "roll_deg" | "skew_deg">) {
    super(geometry);
    this.#skew = [Math.cos(skew_deg * RADIANS_PER_DEGREE), Math.sin(skew_deg * RADIANS_PER_DEGREE)];
    this.#roll = [Math.cos(roll_deg * RADIANS_PER_DEGREE), Math.sin(roll_deg * RADIANS_PER_DEGREE)];
  }

  /** The axes of the picture itself. */
  picture(joints: Joints): { forward: Vector; right: Vector; up: Vector } {
    const axes = this.axes(joints);
    const [forward, level] = turn(axes.forward, axes.right, this.#skew);
    const [up, right] = turn(axes.up, level, this.#roll);
    return { forward, right, up };
  }

  override solutions(place: Vector): Joints[] {
    const [cos, sin] = this.#skew;
    return super.solutions(place).flatMap((square) => {
      // The line of sight sweeps a cone as the head tilts, so it needs a little less tilt and a little more pan.
      const offAxis = this.tilt_deg(square) * RADIANS_PER_DEGREE;
      const side = offAxis < 0 ? -1 : 1;
      const tilt = side * Math.acos(clamp(Math.cos(offAxis) / cos, -1, 1));
      const turned = side * Math.atan2(sin, cos * Math.abs(Math.sin(tilt)));
      const joints = {
        pan: square.pan + turned / RADIANS_PER_DEGREE / this.panTravel_deg,
        tilt: square.tilt + (tilt - offAxis) / RADIANS_PER_DEGREE / this.tiltTravel_deg,
      };
      return joints.pan === clamp(joints.pan) && joints.tilt === clamp(joints.tilt) ? [joints] : [];
    });
  }
}

/** Two axes at right angles, turned together so that the first moves toward the second. */
function turn(first: Vector, second: Vector, [cos, sin]: readonly [number, number]): [Vector, Vector] {
  return [add(add([0, 0, 0], first, cos), second, sin), add(add([0, 0, 0], second, cos), first, -sin)];
}
