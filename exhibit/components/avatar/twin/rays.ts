import { add, type Vector } from "../../../../core/vector.ts";
import { format, type Message } from "../../../../edge/avatar/codec.ts";
import { direction, fromUnreal, headingTo, toUnreal, UNIT_M } from "../../../../edge/avatar/units.ts";
import type { Level } from "./level.ts";
import type { Player } from "./player.ts";

const MAX_RAYS = 64;
const NOWHERE = "0.00,0.00,0.00";

/** A bot's rays. They are level, and see only walls. */
export class Rays {
  readonly #rays = new Map<string, { bearing_rad: number; length_m: number; isFast: boolean }>();

  get isEmpty(): boolean {
    return this.#rays.size === 0;
  }

  useDefaults(): void {
    this.#rays.clear();
    this.#set("StraightAhead", [1, 0, 0], 250);
    this.#set("45toLeft", [1, -1, 0], 200);
    this.#set("45toRight", [1, 1, 0], 200);
  }

  add(command: Message): void {
    const id = command.text("Id") ?? "";
    if (id === "Default") return this.useDefaults();
    this.#set(id, command.triple("Direction") ?? [1, 0, 0], command.number("Length") ?? 0, command.flag("FastTrace"));
  }

  remove(id: string): void {
    if (id === "All") this.#rays.clear();
    else this.#rays.delete(id);
  }

  report(level: Level, { at, heading_rad }: Player): string[] {
    const From = toUnreal(at);
    return Array.from(this.#rays, ([Id, { bearing_rad, length_m, isFast }]) => {
      const along = direction(heading_rad + bearing_rad);
      const hit = level.trace(at, heading_rad + bearing_rad, length_m);
      const told = isFast ? undefined : hit;
      return format("ATR", {
        Id,
        From,
        To: toUnreal(add(at, along, length_m)),
        FastTrace: isFast,
        Result: hit !== undefined,
        HitNormal: told ? toNormal(told.normal) : NOWHERE,
        HitLocation: told ? toUnreal(add(at, along, told.range_m)) : NOWHERE,
        TraceActors: false,
        HitId: told ? `${level.name}.LevelInfo0` : "None",
      });
    });
  }

  #set(id: string, toward: Vector, length: number, isFast = false): void {
    if (this.#rays.size >= MAX_RAYS && !this.#rays.has(id)) return;
    this.#rays.set(id, { bearing_rad: headingTo([0, 0, 0], fromUnreal(toward)), length_m: length * UNIT_M, isFast });
  }
}

/** A unit vector in the game's axes. */
export function toNormal(normal: Vector): string {
  return toUnreal(add([0, 0, 0], normal, UNIT_M));
}
