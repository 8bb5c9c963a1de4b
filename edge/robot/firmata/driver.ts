import { STILL, type Wheels } from "../../../core/odometry.ts";
import { FULL_DUTY, Outputs } from "../../firmata/outputs.ts";
import { FIRMATA_BAUD } from "../../firmata/pins.ts";
import { FirmataSession, MODE } from "../../firmata/session.ts";
import type { LinkAddress } from "../../link/address.ts";
import type { Link } from "../../link/link.ts";
import { type Build, inputsOf, outputsOf } from "../config.ts";
import { type Driver, type DriverSetting, ROBOT_DEVICE } from "../driver.ts";

/** Seldom enough for a bootloader to give up waiting in between. */
const GREET_EVERY_MS = 3000;
const SAMPLING_MS = 20;
const SKETCH = "Check its power, and that it runs StandardFirmata at the link's baud rate";

/** Drives a two-wheeler that runs StandardFirmata. That reads no encoders, so its travel is reckoned from its orders. */
export class FirmataRobot implements Driver {
  readonly #link: Link;
  readonly #motors: Outputs<((level: number) => void)[]>;
  /** The latest reading of each analogue channel, as a share of its range. */
  readonly #shares = new Map<number, number>();
  #session: FirmataSession | undefined;
  /** Kept from the last handshake, since the motors run on through a new one. */
  #stop: Uint8Array | undefined;
  #isReady = false;
  #misfit: string | undefined;
  #heard_ms = 0;
  #wheels = STILL;
  #reckoned = { at_ms: 0, left_m: 0, right_m: 0 };

  constructor(address: LinkAddress, private readonly build: Build, private readonly setting: DriverSetting) {
    this.#motors = new Outputs(
      outputsOf(build),
      ({ Motor }, board) =>
        [build.left, build.right].map(({ reversed, ...pins }) => {
          const motor = new Motor({ board, pins, threshold: 0 });
          let wasForward = true;
          return (level) => {
            const isForward = level === 0 ? wasForward : level > 0 !== reversed;
            // Setting the direction stops the motor for a moment.
            motor[isForward === wasForward ? "speed" : isForward ? "forward" : "reverse"](Math.abs(level));
            wasForward = isForward;
          };
        }),
    );
    // johnny-five keeps the motors for ever, and must not keep this agent through them.
    setting.context.defer(() => this.#motors.detach());
    const device = { name: ROBOT_DEVICE, address, baud: FIRMATA_BAUD, writesWhileClosed: true };
    this.#link = setting.context.link(device, {
      up: () => {
        setting.linked();
        this.#greet();
      },
      down: (reason) => {
        this.#hangUp();
        setting.linked(reason);
      },
      data: (bytes) => {
        if (this.#session?.hear(bytes) !== false) return;
        setting.mishap("damaged");
        this.#greet();
      },
      safeState: () => this.#stop ? [this.#stop] : [],
    });
  }

  cycle(): void {
    if (this.#session && this.setting.context.clock.now_ms() - this.#heard_ms > GREET_EVERY_MS) this.#greet();
    this.#motors.resend();
    if (!this.#isReady || this.#shares.size < inputsOf(this.build).length) return;
    this.#reckon();
    const { left_m, right_m } = this.#reckoned;
    const read = (key: "proximity" | "light"): number[] =>
      this.build.sensors.map((sensor) => this.#shares.get(sensor[key] ?? -1) ?? 0);
    const reading = { rolled_m: [left_m, right_m] as const, proximity: read("proximity"), light: read("light") };
    Object.assign(this.#reckoned, { left_m: 0, right_m: 0 });
    this.#shares.clear();
    this.setting.reading(reading);
  }

  drive(wheels: Wheels): void {
    this.#reckon();
    this.#wheels = wheels;
    [wheels.left_m_s, wheels.right_m_s].forEach((m_s, i) =>
      this.#motors.components[i](Math.round(FULL_DUTY * m_s / this.build.top_m_s))
    );
  }

  halt(): void {
    this.drive(STILL);
  }

  diagnose(): readonly [string, string] {
    return this.#misfit ? [this.#misfit, "Correct its pins in the site file"] : ["does not report", SKETCH];
  }

  #reckon(): void {
    const reckoned = this.#reckoned;
    const now_ms = this.setting.context.clock.now_ms();
    const time_s = this.#isReady ? (now_ms - reckoned.at_ms) / 1000 : 0;
    reckoned.left_m += this.#wheels.left_m_s * time_s;
    reckoned.right_m += this.#wheels.right_m_s * time_s;
    reckoned.at_ms = now_ms;
  }

  #hangUp(): void {
    this.#reckon();
    this.#session = undefined;
    this.#isReady = false;
    this.#motors.detach();
    this.#shares.clear();
  }

  /** The robot stands meanwhile, since no order could reach it. */
  #greet(): void {
    const { context: { clock }, mishap } = this.setting;
    this.#hangUp();
    this.#heard_ms = clock.now_ms();
    if (this.#stop) this.#link.write(this.#stop);
    const session: FirmataSession = new FirmataSession({
      write: (bytes) => this.#link.write(bytes),
      ready: () => this.#setUp(session),
      restarted: () => {
        mishap("restarts");
        this.#greet();
      },
      analogue: (channel, share) => {
        if (!inputsOf(this.build).includes(channel)) return;
        this.#shares.set(channel, share);
        this.#heard_ms = clock.now_ms();
      },
      damaged: () => mishap("damaged"),
    });
    this.#session = session;
    session.greet();
  }

  #setUp(board: FirmataSession): void {
    const speeds = [this.build.left.pwm, this.build.right.pwm];
    const channels = inputsOf(this.build);
    const lacks = [
      ...speeds.filter((pin) => !board.offers(pin, MODE.pwm)).map((pin) => `PWM on pin ${pin}`),
      ...outputsOf(this.build).filter((pin) => !speeds.includes(pin) && !board.offers(pin, MODE.output))
        .map((pin) => `output on pin ${pin}`),
      ...channels.filter((each) => !board.offers(board.pinOf(each), MODE.analogue)).map((each) => `pin A${each}`),
    ];
    this.#misfit = lacks[0] && `has no ${lacks[0]}`;
    if (this.#misfit) return;
    this.#reckon();
    this.#isReady = true;
    this.#stop = board.dutyMessages(speeds, 0);
    board.begin(channels, SAMPLING_MS);
    this.#motors.attach(board);
  }
}
