import { cross, RADIANS_PER_DEGREE, subtract, type Vector } from "../../core/vector.ts";
import type { Geometry, Joints } from "../../mqtt/topics/aiming.ts";
import { fromRoom, type Rotation, rotationOf, toRoom } from "./rotation.ts";

/**
 * The kinematics of a pan-tilt head. Its own z axis is the pan axis, and points into its base. Tilt is the angle from
 * straight out of the base, and pan is the side that it tilts to, anticlockwise from the head's own x axis.
 */
export class Head {
  readonly origin: Vector;
  /** From the least control value to the greatest: negative for a motor that runs backwards. */
  readonly panTravel_deg: number;
  readonly tiltTravel_deg: number;
  readonly #rotation: Rotation;

  constructor(readonly geometry: Geometry) {
    this.origin = [geometry.x_m, geometry.y_m, geometry.z_m];
    this.panTravel_deg = geometry.pan_deg[1] - geometry.pan_deg[0];
    this.tiltTravel_deg = geometry.tilt_deg[1] - geometry.tilt_deg[0];
    this.#rotation = rotationOf(geometry);
  }

  pan_deg({ pan }: Joints): number {
    return this.geometry.pan_deg[0] + pan * this.panTravel_deg;
  }

  tilt_deg({ tilt }: Joints): number {
    return this.geometry.tilt_deg[0] + tilt * this.tiltTravel_deg;
  }

  /** A unit vector in the room's frame. */
  direction(joints: Joints): Vector {
    return this.#toward(this.pan_deg(joints), this.tilt_deg(joints));
  }

  /** The axes of a camera's picture. Up is toward more tilt, which is upright on a hanging head with positive tilt. */
  axes(joints: Joints): { forward: Vector; right: Vector; up: Vector } {
    const forward = this.direction(joints);
    const up = this.#toward(this.pan_deg(joints), this.tilt_deg(joints) + 90);
    return { forward, right: cross(forward, up), up };
  }

  /** Every way to point at a place: tilted to either side, and with whole turns of pan. None, if it is out of reach. */
  solutions(place: Vector): Joints[] {
    const { pan_deg: [panFrom, panTo], tilt_deg: [tiltFrom] } = this.geometry;
    const [x, y, z] = fromRoom(this.#rotation, subtract(place, this.origin));
    const azimuth_deg = Math.atan2(y, x) / RADIANS_PER_DEGREE;
    const offAxis_deg = Math.atan2(Math.sqrt(x * x + y * y), -z) / RADIANS_PER_DEGREE;
    const least = Math.min(panFrom, panTo);
    const most = Math.max(panFrom, panTo);
    const found: Joints[] = [];
    for (let side = 0; side < 2; side++) {
      const tilt = ((side === 0 ? offAxis_deg : -offAxis_deg) - tiltFrom) / this.tiltTravel_deg;
      if (tilt < 0 || tilt > 1) continue;
      const any_deg = azimuth_deg + 180 * side;
      for (let pan_deg = any_deg + 360 * Math.ceil((least - any_deg) / 360); pan_deg <= most; pan_deg += 360) {
        found.push({ pan: Math.abs((pan_deg - panFrom) / this.panTravel_deg), tilt });
      }
    }
    return found;
  }

  #toward(pan_deg: number, tilt_deg: number): Vector {
    const pan = pan_deg * RADIANS_PER_DEGREE;
    const tilt = tilt_deg * RADIANS_PER_DEGREE;
    const aside = Math.sin(tilt);
    return toRoom(this.#rotation, [aside * Math.cos(pan), aside * Math.sin(pan), -Math.cos(tilt)]);
  }
}
