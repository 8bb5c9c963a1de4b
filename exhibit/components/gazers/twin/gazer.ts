import type { Random } from "../../../../core/random.ts";
import type { Station } from "../../../../edge/gazers/plot.ts";
import { toPpm } from "../../../../edge/gazers/video/picture.ts";
import { protocolOf } from "../../../../edge/gazers/visca/config.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import type { Stance } from "../../../../mqtt/topics/gazers.ts";
import { misplaced, type Motors, MovingHead, THEATRE_MOTORS } from "../../../twin/moving_head.ts";
import { SimulatedFixture } from "../../lights/twin/fixture.ts";
import { SimulatedCamera } from "./camera.ts";
import { Lens, type Viewpoint } from "./lens.ts";
import { HEIGHT, render, type Scene, WIDTH } from "./render.ts";
import { Sensor } from "./sensor.ts";

/** The speeds come with each command. */
const CAMERA_MOTORS: Motors = { pan_deg_s: 80, tilt_deg_s: 50, acceleration_deg_s2: 600, lag_s: 0.02 };
const FREEZE = { command: 0x62, on: 2 };

/** All that is needed to render one instant later, and only if someone asks. */
interface Exposure {
  readonly scene: Scene;
  readonly view: Viewpoint;
  readonly settings: SimulatedCamera["settings"];
}

/** A camera on a head, hung a little away from where the site file has it. */
export class SimulatedGazer {
  readonly camera: SimulatedCamera;
  readonly #head: MovingHead;
  readonly #fixture: SimulatedFixture | undefined;
  readonly #lens: Lens;
  readonly #sensor: Sensor;
  #last: (Stance & { view: Viewpoint }) | undefined;
  /** The older is the one that has come through the video's delay. */
  #exposures: Exposure[] = [];

  /** `slots` are those of its DMX head, if it has one and that is simulated. */
  constructor(
    { name, nominal, model, dmx, config }: Station,
    slots: Uint8Array | undefined,
    random: Random,
    error: number,
  ) {
    const truth = misplaced(nominal.geometry, random.fork("mount"), error);
    this.#head = new MovingHead(truth, dmx ? THEATRE_MOTORS : CAMERA_MOTORS);
    this.#fixture = dmx && slots && new SimulatedFixture(name, dmx.mode, slots, this.#head);
    // PTZOptics cameras are the usual ones that take bare packets.
    const make = protocolOf(config.camera) === "bare" ? "ptzoptics" : "sony";
    this.camera = new SimulatedCamera(model, dmx ? undefined : this.#head, make);
    this.#lens = new Lens(model.fov_deg, random.fork("lens"), error);
    this.#sensor = new Sensor(random.fork("sensor"));
  }

  get viewpoint(): Viewpoint {
    const { pan, tilt } = this.#head.joints;
    const { zoom } = this.camera;
    const last = this.#last;
    if (last?.pan === pan && last.tilt === tilt && last.zoom === zoom) return last.view;
    this.#last = { pan, tilt, zoom, view: this.#lens.viewpoint(this.#head.origin, this.#head.axes(), zoom) };
    return this.#last.view;
  }

  step(dt_s: number): void {
    this.#fixture?.step(dt_s);
    this.camera.step(dt_s);
  }

  expose(scene: Scene): void {
    const { settings } = this.camera;
    if (settings[FREEZE.command] === FREEZE.on) return;
    this.#exposures = [...this.#exposures.slice(-1), { scene, view: this.viewpoint, settings }];
  }

  /** Answers whatever it is sent with one picture. */
  readonly video: SimulatedDevice = (host) => ({
    write: () => {
      if (this.#exposures.length === 0) return;
      const [{ scene, view, settings }] = this.#exposures;
      const light = this.camera.fault === "covered" ? new Uint8Array(3 * WIDTH * HEIGHT) : render(scene, view);
      host.data(toPpm({ width: WIDTH, height: HEIGHT, rgb: this.#sensor.develop(light, settings) }));
    },
    close() {},
  });
}
