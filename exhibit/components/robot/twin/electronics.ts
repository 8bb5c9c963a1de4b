import type { Clock } from "../../../../core/clock.ts";
import type { Random } from "../../../../core/random.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import type { RobotFault } from "../../../../mqtt/topics/robot.ts";
import type { RobotBody } from "./body.ts";

/** What a simulated robot's program runs on. */
export interface Board {
  /** Brought up to the present. */
  body(): RobotBody;
  send(bytes: ArrayLike<number>): void;
  readonly clock: Clock;
}

/** Starts a robot's program, as after a reset. */
export type Firmware = (board: Board) => { hear(bytes: Uint8Array): void; halt(): void };

const GARBAGE_BYTES = 40;
/** What a spike on an idle line reads as: a start bit, and then all ones. */
const NOISE_BYTE = 0xff;

/** A robot's processor and its serial line. It has a battery, so it runs on when its host goes away. */
export function electronics(
  firmware: Firmware,
  { body, clock, random, byte_ms }: Omit<Board, "send"> & { random: Random; byte_ms: number },
): { device: SimulatedDevice; inflict(fault: RobotFault): void } {
  let host: ChannelEvents | undefined;
  let isMute = false;
  const free_ms = { up: 0, down: 0 };
  const carry = (wire: keyof typeof free_ms, bytes: ArrayLike<number>, arrive: (bytes: Uint8Array) => void): void => {
    const copy = Uint8Array.from(bytes);
    free_ms[wire] = Math.max(free_ms[wire], clock.now_ms()) + byte_ms * copy.length;
    clock.after(free_ms[wire] - clock.now_ms(), () => arrive(copy));
  };
  const board: Board = { body, clock, send: (bytes) => carry("up", bytes, (sent) => isMute || host?.data(sent)) };
  let program = firmware(board);
  return {
    device(plugged) {
      host = plugged;
      return {
        write: (bytes) => carry("down", bytes, (sent) => program.hear(sent)),
        close: () => host = host === plugged ? undefined : host,
      };
    },
    inflict(fault) {
      isMute = fault === "mute";
      if (fault === "garbage") board.send(Array.from({ length: GARBAGE_BYTES }, () => random.index(256)));
      if (fault === "garbage") program.hear(Uint8Array.of(NOISE_BYTE));
      if (fault !== "reset") return;
      program.halt();
      body().ordered = { left_m_s: 0, right_m_s: 0 };
      program = firmware(board);
    },
  };
}
