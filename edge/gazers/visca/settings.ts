import { DIGITAL_EFFECTS, EFFECTS, type Settings, WHITE_BALANCES } from "../../../mqtt/topics/gazers.ts";
import { cameraCommand, type Message, nibbles } from "./codec.ts";

/** One thing that a camera should be set to. */
export interface Order {
  /** What it sets, in words for an alert. A newer order for the same thing replaces it. */
  readonly name: string;
  /** Made when it is sent, since most orders to a motor are replaced before that. */
  message(): Message;
  /** Orders with the same goal have the same effect, whatever their speed. */
  readonly goal: string | number;
  /** Nobody asked for it, so a model that lacks it is no fault. */
  readonly optional?: boolean;
  /** It starts a motor, and finishes only when that stops. */
  readonly moves?: boolean;
}

const EXPOSURE_CODES = { auto: 0x00, manual: 0x03, shutter: 0x0a, iris: 0x0b, bright: 0x0d };
/** Each value's command, and the exposure modes in which a camera takes it. */
const EXPOSURE_VALUES = [
  { name: "shutter", command: 0x4a, modes: ["manual", "shutter"] },
  { name: "iris", command: 0x4b, modes: ["manual", "iris"] },
  { name: "gain", command: 0x4c, modes: ["manual"] },
  { name: "bright", command: 0x4d, modes: ["bright"] },
] as const;
const NO_COMPENSATION = 7;

const onOff = (on: boolean | undefined): number => on ? 0x02 : 0x03;

/** Why a camera would not take these settings together. */
export function settingsProblem(
  settings: Settings,
  exposure: string = settings.exposure ?? "auto",
): string | undefined {
  const idle = EXPOSURE_VALUES.find(({ name, modes }) =>
    settings[name] !== undefined && !modes.some((mode) => mode === exposure)
  );
  return idle && `${idle.name} needs the exposure ${idle.modes.join(" or ")}, and it is ${exposure}`;
}

/** Everything but zoom and position, with each mode before the values that depend on it. */
export function settingOrders(settings: Settings): Order[] {
  const { exposure = "auto", compensation = 0, white_balance = "auto", effect = "off", digital_effect = "off" } =
    settings;
  const order = (name: string, asked: unknown, bytes: number[], mode = ""): Order => (
    { name, message: () => cameraCommand(...bytes), goal: `${bytes} ${mode}`, optional: !asked }
  );
  const values = EXPOSURE_VALUES.flatMap(({ name, command, modes }) => {
    const value = settings[name];
    if (value === undefined || !modes.some((mode) => mode === exposure)) return [];
    return order(name, true, [command, ...nibbles(value)], exposure);
  });
  return [
    order("power", false, [0x00, 0x02]),
    order("digital zoom", false, [0x06, 0x03]),
    order("autofocus", false, [0x38, 0x02]),
    order("exposure", exposure !== "auto", [0x39, EXPOSURE_CODES[exposure]]),
    ...values,
    order("compensation", compensation, [0x3e, onOff(compensation !== 0)]),
    ...compensation ? [order("compensation amount", true, [0x4e, ...nibbles(NO_COMPENSATION + compensation)])] : [],
    order("backlight", settings.backlight, [0x33, onOff(settings.backlight)]),
    order("white balance", white_balance !== "auto", [0x35, WHITE_BALANCES.indexOf(white_balance)]),
    order("effect", effect !== "off", [0x63, EFFECTS.indexOf(effect)]),
    order("digital effect", digital_effect !== "off", [0x64, DIGITAL_EFFECTS.indexOf(digital_effect)]),
    order("mirror", settings.mirror, [0x61, onOff(settings.mirror)]),
    order("freeze", settings.freeze, [0x62, onOff(settings.freeze)]),
  ];
}
