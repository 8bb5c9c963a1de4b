import { type Build, inputsOf, type MotorPins, outputsOf } from "../../../../edge/robot/config.ts";
import { FirmataSketch } from "../../../twin/firmata_sketch.ts";
import type { Firmware } from "./electronics.ts";

/** StandardFirmata on a board that is wired as the site file says. */
export function firmataFirmware(build: Build): Firmware {
  const pwmPins = [build.left.pwm, build.right.pwm];
  const plainPins = outputsOf(build).filter((pin) => !pwmPins.includes(pin));
  return ({ body, send, clock }) => {
    const duties = new Map<number, number>();
    const duty = (pin: number): number => (duties.get(pin) ?? 0) / 255;
    // With both of its inputs alike, a bridge brakes.
    const speed = ({ pwm, dir, cdir, reversed }: MotorPins): number =>
      build.top_m_s * duty(pwm) * (duty(dir) - (cdir === undefined ? 1 - duty(dir) : duty(cdir))) * (reversed ? -1 : 1);
    return new FirmataSketch({
      pwmPins,
      plainPins,
      channels: Math.max(...inputsOf(build)) + 1,
      send,
      convert() {
        const near = body().proximity();
        const bright = body().light();
        const values = [] as number[];
        build.sensors.forEach(({ proximity, light }, i) => {
          values[proximity] = Math.round(1023 * near[i]);
          if (light !== undefined) values[light] = Math.round(1023 * bright[i]);
        });
        return values;
      },
      drive(pin, level) {
        duties.set(pin, level);
        body().ordered = { left_m_s: speed(build.left), right_m_s: speed(build.right) };
      },
    }, clock);
  };
}
