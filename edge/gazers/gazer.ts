import { rounded } from "../../core/arithmetic.ts";
import type { Clock } from "../../core/clock.ts";
import { length, subtract, type Vector } from "../../core/vector.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import { FRAME_M, type Settings, type Sight, type Stance, type View } from "../../mqtt/topics/gazers.ts";
import { type Motion, Pointer } from "../aiming/pointer.ts";
import { CameraHead, fovOf_deg, spanAt, uprightOn, zoomToFrame } from "./optics.ts";
import type { Station } from "./plot.ts";
import { type Camera, POSITION, ZOOM } from "./visca/camera.ts";
import { type Message, panTiltTo, zoomTo } from "./visca/codec.ts";
import { type Axis, positionAt, speedCode } from "./visca/models.ts";
import { settingOrders } from "./visca/settings.ts";

/** A change of zoom under this is about 2 % of the picture, and not worth the motor's wear. */
const ZOOM_DEADBAND = 0.008;
/** A camera's own motors are given the speed that gets them there in about this time. */
const HOP_S = 0.15;
/** A DMX head reports nothing. It is taken to be still this long, and so many of its lags, after its last order. */
const SETTLE = { s: 0.4, lags: 6 };
/** A goal of the head is one number: its pan steps times this, plus its tilt steps, which five nibbles hold. */
const TILT_STEPS_LIMIT = 0x100000;
/** What would move or hide a tile in the picture. */
const PLAIN: Settings = { effect: "off", digital_effect: "off", mirror: false, freeze: false };

/** One head and its camera. */
export class Gazer {
  readonly name: string;
  readonly pointer: Pointer;
  /** Where the motors are to go, in whole steps. */
  goal: Stance = { pan: 0.5, tilt: 0.5, zoom: 0 };
  #sight: Sight;
  #settings: Settings;
  #plain = false;
  #moved_ms = 0;
  readonly #steps: readonly number[];

  constructor(readonly station: Station, readonly camera: Camera, motion: Motion, private readonly clock: Clock) {
    const { name, nominal, config, dmx, model } = station;
    this.name = name;
    this.#sight = nominal;
    this.#settings = config.settings;
    this.#steps = (["pan", "tilt"] as const).map((axis) =>
      dmx ? 256 ** dmx.mode[axis]!.channels.length - 1 : model[axis]!.steps[1] - model[axis]!.steps[0]
    );
    const allows = dmx && uprightOn(nominal.geometry);
    this.pointer = new Pointer(new CameraHead(nominal.geometry, nominal.optics), motion, allows);
    this.adjust(config.settings);
    this.moveTo(this.goal);
  }

  get settings(): Settings {
    return this.#settings;
  }

  get arrived(): boolean {
    const settle_s = this.station.dmx ? SETTLE.s + SETTLE.lags * this.pointer.motion.lag_s : 0;
    return this.camera.settled && this.clock.now_ms() - this.#moved_ms > 1000 * settle_s;
  }

  calibrate(sight: Sight): void {
    this.#sight = sight;
    this.pointer.head = new CameraHead(sight.geometry, sight.optics);
  }

  adjust(settings: Settings): void {
    this.#settings = settings;
    this.camera.desired.wantSettings(settingOrders(this.#plain ? { ...settings, ...PLAIN } : settings));
  }

  /** Holds the picture effects off, or lets them back. */
  keepPlain(plain: boolean): void {
    if (plain === this.#plain) return;
    this.#plain = plain;
    this.adjust(this.#settings);
  }

  /** A place that is out of reach leaves it where it is. */
  lookAt(place: Vector, frame_m: number = FRAME_M): void {
    const route = this.pointer.route(place);
    if (route === undefined) return;
    const zoom = zoomToFrame(this.#sight.optics, frame_m, length(subtract(place, this.pointer.head.origin)));
    const isNear = Math.abs(zoom - this.goal.zoom) < ZOOM_DEADBAND && zoom > 0 && zoom < 1;
    this.moveTo({ ...route.goal, zoom: isNear ? this.goal.zoom : zoom });
  }

  /** With nothing to look at, it stays where it is and takes in the room. */
  rest(): void {
    if (this.goal.zoom > 0) this.moveTo({ ...this.goal, zoom: 0 });
  }

  moveTo(stance: Stance): void {
    const { model: { zoom_steps, pan: panAxis, tilt: tiltAxis }, dmx } = this.station;
    const [panSteps, tiltSteps] = this.#steps;
    const pan = Math.round(stance.pan * panSteps);
    const tilt = Math.round(stance.tilt * tiltSteps);
    const zoom = Math.round(stance.zoom * zoom_steps);
    const goal = { pan: pan / panSteps, tilt: tilt / tiltSteps, zoom: zoom / zoom_steps };
    if (goal.pan !== this.goal.pan || goal.tilt !== this.goal.tilt) this.#moved_ms = this.clock.now_ms();
    this.goal = goal;
    this.camera.desired.want({ name: ZOOM, goal: zoom, moves: true, message: () => zoomTo(zoom) });
    if (dmx) return;
    const message = (): Message => {
      const speeds = this.#speedCodes(goal, panAxis!, tiltAxis!);
      const widths = { pan: panAxis!.nibbles, tilt: tiltAxis!.nibbles };
      return panTiltTo(positionAt(panAxis!, pan), positionAt(tiltAxis!, tilt), ...speeds, widths);
    };
    this.camera.desired.want({ name: POSITION, goal: pan * TILT_STEPS_LIMIT + tilt, moves: true, message });
  }

  /** Returns whether the head was ordered on. */
  step(dt_s: number): boolean {
    const { pan, tilt } = this.pointer.joints;
    if (pan === this.goal.pan && tilt === this.goal.tilt) return false;
    this.pointer.step(dt_s, this.goal);
    this.#moved_ms = this.clock.now_ms();
    return true;
  }

  view(holder: string | undefined): View {
    const head = this.pointer.head as CameraHead;
    const [x_m, y_m, z_m] = head.origin.map((each) => rounded(each, 3));
    const direction = head.picture(this.pointer.joints).forward.map((each) => rounded(each, 4));
    const fov_deg = rounded(fovOf_deg(spanAt(this.#sight.optics, this.goal.zoom)), 1);
    return { name: this.name, x_m, y_m, z_m, direction, fov_deg, holder };
  }

  /** Slow for a short way, so that following a walker does not jerk, and within the site's limits for a long one. */
  #speedCodes(goal: Joints, pan: Axis, tilt: Axis): [number, number] {
    const { head, motion } = this.pointer;
    const reached = this.camera.desired.reached(POSITION);
    const [panSteps, tiltSteps] = this.#steps;
    const left = typeof reached === "number"
      ? [
        goal.pan - Math.floor(reached / TILT_STEPS_LIMIT) / panSteps,
        goal.tilt - reached % TILT_STEPS_LIMIT / tiltSteps,
      ]
      : [1, 1];
    const pan_deg_s = Math.min(motion.pan_deg_s, Math.abs(left[0] * head.panTravel_deg) / HOP_S);
    const tilt_deg_s = Math.min(motion.tilt_deg_s, Math.abs(left[1] * head.tiltTravel_deg) / HOP_S);
    if (!this.station.model.one_speed) return [speedCode(pan, pan_deg_s), speedCode(tilt, tilt_deg_s)];
    const both_deg_s = Math.min(Math.max(pan_deg_s, tilt_deg_s), motion.pan_deg_s, motion.tilt_deg_s);
    return [speedCode(pan, both_deg_s), 0];
  }
}
