import { BUILT_IN_SOUNDS } from "../../mqtt/topics/microphones.ts";
import type { Affect } from "../../mqtt/topics/mind.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import type { Occupancy } from "../../mqtt/topics/zones.ts";
import { bundles, float, message, type Outgoing } from "./codec.ts";
import { type Format, headCount, type ModeState, MOOD, type PlacedSound, ROOT } from "./format.ts";
import type { Cursor, Surface } from "./surface.ts";

/** Far more than anyone teaches. Past this, someone is inventing them. */
const MAX_KINDS_OF_SOUND = 100;

function channels(group: string, values: Readonly<Record<string, number>>): Outgoing[] {
  return Object.entries(values).map(([name, value]) => message(`${ROOT}${group}/${name}`, float(value)));
}

function slotChannels(slot: number, cursor: Cursor | undefined): Outgoing[] {
  const { id = 0, x = 0, y = 0, speed_m_s = 0, weight_kg = 0 } = cursor ?? {};
  // A float counts exactly up to 2^24.
  return channels(`/visitor/${slot + 1}`, { on: cursor ? 1 : 0, id: id % 2 ** 24, x, y, speed_m_s, weight_kg });
}

/** One float at each of a fixed set of addresses: what TouchDesigner's OSC In CHOP turns into channels. */
export class Channels implements Format {
  /** The id of the visitor in each slot, who keeps it until they leave. */
  readonly #slots: (number | undefined)[];
  readonly #heard = new Map<string, number>(BUILT_IN_SOUNDS.map((kind) => [kind, 0]));

  constructor(private readonly surface: Surface, slots: number) {
    this.#slots = Array.from({ length: slots });
  }

  visitors(cursors: readonly Cursor[]): Uint8Array[] {
    const byId = new Map(cursors.map((cursor) => [cursor.id, cursor]));
    const waiting = cursors.filter(({ id }) => !this.#slots.includes(id));
    const messages = this.#slots.flatMap((id, slot) => {
      // A slot is off for a frame between two visitors, so that one does not seem to jump to the other's place.
      const cursor = id === undefined ? waiting.shift() : byId.get(id);
      this.#slots[slot] = cursor?.id;
      return cursor || id !== undefined ? slotChannels(slot, cursor) : [];
    });
    return bundles([...messages, ...channels("", { count: headCount(cursors) })]);
  }

  farewell(): Uint8Array[] {
    return bundles([...this.#slots.flatMap((_, slot) => slotChannels(slot, undefined)), ...channels("", { count: 0 })]);
  }

  standing(state: ModeState | undefined): Uint8Array[] {
    const modes = state && {
      number: MODES.indexOf(state.mode) + 1,
      held: Number(state.held),
      ...Object.fromEntries(MODES.map((mode) => [mode, Number(mode === state.mode)])),
    };
    return bundles([
      ...channels("/floor", { width_m: this.surface.width_m, height_m: this.surface.height_m }),
      ...channels("/mode", modes ?? {}),
      ...[...this.#heard].flatMap(([kind, count]) => channels(`/sound/${kind}`, { count })),
      ...this.#slots.flatMap((id, slot) => id === undefined ? slotChannels(slot, undefined) : []),
    ]);
  }

  mood(affect: Affect): Uint8Array[] {
    return bundles(MOOD.flatMap((name) => channels("/mood", { [name]: affect[name] })));
  }

  occupancy({ zones, doors }: Occupancy): Uint8Array[] {
    return bundles([
      ...Object.entries(zones).flatMap(([name, values]) => channels(`/zone/${name}`, values)),
      ...Object.entries(doors).flatMap(([name, values]) => channels(`/door/${name}`, values)),
    ]);
  }

  sound({ kind, x, y, level_db, pitch_hz = 0, azimuth_deg }: PlacedSound): Uint8Array[] {
    const count = (this.#heard.get(kind) ?? 0) + 1;
    if (this.#heard.has(kind) || this.#heard.size < MAX_KINDS_OF_SOUND) this.#heard.set(kind, count);
    const direction: Record<string, number> = azimuth_deg === undefined ? {} : { azimuth_deg };
    // The count comes last, so that whatever it triggers finds the place already there.
    return bundles(channels(`/sound/${kind}`, { x, y, level_db, pitch_hz, ...direction, count }));
  }
}
