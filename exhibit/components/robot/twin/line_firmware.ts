import { clamp } from "../../../../core/arithmetic.ts";
import { LineSplitter } from "../../../../edge/robot/serial/codec.ts";
import { DIALECTS } from "../../../../edge/robot/serial/dialects.ts";
import type { Firmware } from "./electronics.ts";

const K_TEAM = { read: "H", write: "G", most: 127 };
const ROMS = {
  khepera: { ...K_TEAM, banner: "ROM of minirobot KHEPERA\r\nSerial Communication Protocol" },
  koala: { ...K_TEAM, banner: "ROM of robot KOALA\r\nSerial Communication Protocol" },
  "e-puck": { read: "Q", write: "P", most: 1000, banner: "\f\x07WELCOME to the SerCom protocol on e-Puck" },
};

/** The commands for wheels and sensors in K-Team's serial protocol, or in the e-puck's SerCom. */
export function lineFirmware(model: keyof typeof ROMS): Firmware {
  const { read, write, most, banner } = ROMS[model];
  const { pulse_m, tick_s, counter_bits, full_scale, darkness } = DIALECTS[model];
  return ({ body, send }) => {
    const lines = new LineSplitter();
    const say = (line: string): void => send(new TextEncoder().encode(`${line}\r\n`));
    const pulses = (): number[] => body().travel_m.map((m) => Math.floor(m / pulse_m));
    let zero = pulses();
    const queries = new Map<string, () => number[]>([
      ["E", () => Object.values(body().speeds).map((m_s) => m_s * tick_s / pulse_m)],
      ["N", () => body().proximity().map((share) => share * full_scale)],
      ["O", () => body().light().map((share) => (1 - share) * darkness)],
      [read, () => pulses().map((count, i) => Number(BigInt.asIntN(counter_bits, BigInt(count - zero[i]))))],
    ]);
    const answer = ([letter, ...fields]: string[]): string => {
      const values = fields.map((field) => /^-?\d+$/.test(field) ? Number(field) : NaN);
      const query = queries.get(letter);
      if (!query && letter !== "D" && letter !== write) return "z,Command not found";
      if (values.length !== (query ? 0 : 2) || values.some(Number.isNaN)) return "z,Protocol error";
      if (letter === write) zero = pulses().map((count, i) => count - values[i]);
      if (letter === "D") {
        const [left_m_s, right_m_s] = values.map((value) => clamp(value, -most, most) * pulse_m / tick_s);
        body().ordered = { left_m_s, right_m_s };
      }
      return [letter.toLowerCase(), ...query?.().map(Math.round) ?? []].join();
    };
    say(banner);
    const isText = model === "e-puck" ? textOfEPuck() : () => true;
    const hear = (bytes: Uint8Array): void => {
      for (const line of lines.push(bytes.filter(isText))) say(answer(line.split(",")));
    };
    return { hear, halt() {} };
  };
}

/** How many bytes follow an e-puck's binary commands, which are negated letters: `D` and `L`. */
const BINARY_ARGUMENTS = new Map([[256 - 0x44, 4], [256 - 0x4c, 2]]);

/**
 * Says of byte after byte whether an e-puck reads it as text. Between lines, one above 127 starts a list of binary
 * commands, and a zero in a command's place ends it. The twin carries out none of them.
 */
function textOfEPuck(): (byte: number) => boolean {
  let state: "between lines" | "text" | "binary" = "between lines";
  let argumentsLeft = 0;
  return (byte) => {
    if (state === "text") {
      if (byte === 0x0d || byte === 0x0a) state = "between lines";
      return true;
    }
    if (argumentsLeft > 0) argumentsLeft--;
    else if (byte === 0) state = "between lines";
    else if (state === "binary" || byte > 127) {
      state = "binary";
      argumentsLeft = BINARY_ARGUMENTS.get(byte) ?? 0;
    } else state = "text";
    return state === "text";
  };
}
