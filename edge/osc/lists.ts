import type { Affect } from "../../mqtt/topics/mind.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import type { DoorEvent, Occupancy, ZoneEvent } from "../../mqtt/topics/zones.ts";
import { bundles, float, int, message, type Outgoing, text } from "./codec.ts";
import { type Format, headCount, type ModeState, MOOD, type PlacedSound, ROOT } from "./format.ts";
import type { Cursor, Surface } from "./surface.ts";

/** A message for each thing, with its values as a list: what Max, Pure Data and SuperCollider route and unpack. */
export class Lists implements Format {
  #present = new Set<number>();

  constructor(private readonly surface: Surface) {}

  visitors(cursors: readonly Cursor[]): Uint8Array[] {
    const messages = this.#changeTo(cursors);
    this.#present = new Set(cursors.map(({ id }) => id));
    return bundles(messages);
  }

  farewell(): Uint8Array[] {
    return bundles(this.#changeTo([]));
  }

  standing(state: ModeState | undefined): Uint8Array[] {
    return bundles([
      message(`${ROOT}/floor`, float(this.surface.width_m), float(this.surface.height_m)),
      ...state ? [message(`${ROOT}/mode`, text(state.mode), int(MODES.indexOf(state.mode) + 1), int(state.held))] : [],
    ]);
  }

  mood(affect: Affect): Uint8Array[] {
    return bundles([message(`${ROOT}/mood`, ...MOOD.map((name) => float(affect[name])))]);
  }

  zone({ zone, change, visitor, count, stay_s }: ZoneEvent): Uint8Array[] {
    return bundles([message(`${ROOT}/zone/${change}`, text(zone), int(visitor), int(count), float(stay_s))]);
  }

  door({ door, change, visitor, people }: DoorEvent): Uint8Array[] {
    return bundles([message(`${ROOT}/door/${change}`, text(door), int(visitor), int(people))]);
  }

  occupancy({ zones }: Occupancy): Uint8Array[] {
    return bundles(
      Object.entries(zones).map(([name, { count, entries, spent_s }]) =>
        message(`${ROOT}/zone`, text(name), int(count), int(entries), float(spent_s))
      ),
    );
  }

  sound({ kind, x, y, level_db, confidence, pitch_hz = 0, azimuth_deg }: PlacedSound): Uint8Array[] {
    const sound = message(`${ROOT}/sound`, text(kind), ...[x, y, level_db, confidence, pitch_hz].map(float));
    if (azimuth_deg === undefined) return bundles([sound]);
    return bundles([message(`${ROOT}/direction`, text(kind), float(azimuth_deg)), sound]);
  }

  #changeTo(cursors: readonly Cursor[]): Outgoing[] {
    const ids = new Set(cursors.map(({ id }) => id));
    return [
      ...Array.from(this.#present.difference(ids), (id) => message(`${ROOT}/leave`, int(id))),
      ...Array.from(ids.difference(this.#present), (id) => message(`${ROOT}/enter`, int(id))),
      ...cursors.map(({ id, x, y, x_m, y_m, speed_m_s, heading_rad, weight_kg, age_s, people }) =>
        message(
          `${ROOT}/visitor`,
          int(id),
          ...[x, y, x_m, y_m, speed_m_s, heading_rad, weight_kg, age_s].map(float),
          int(people),
        )
      ),
      message(`${ROOT}/count`, int(headCount(cursors))),
    ];
  }
}
