import { AUTO, SETTING_KEYS, type Settings } from "../../../mqtt/controls.ts";
import { PHASES } from "../../../mqtt/topics/hours.ts";
import { MODES } from "../../../mqtt/topics/room.ts";
import type { Readings } from "./readings.ts";

/** One thing that Home Assistant shows of the room. */
export interface Entity {
  /** A level of its topics. */
  readonly key: string;
  readonly name: string;
  readonly platform: "sensor" | "binary_sensor" | "select" | "switch" | "number";
  /** The kind of agent without which a site does not have it. */
  readonly from?: string;
  /** Its platform's own keys of the discovery message. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** It changes all the time, and Home Assistant records every change, so it is read only now and then. */
  readonly sampled?: boolean;
  state(room: Readings): string | number | boolean | undefined;
  attributes?(room: Readings): object;
  readonly control?: {
    /** What it takes, in words. */
    readonly takes: string;
    /** Undefined for anything else. */
    read(payload: string): Settings | undefined;
  };
}

/** Home Assistant does not record attributes of more than 16 KB. */
const SHOWN_ALERTS = { most: 10, length: 500 };

const percent = (share: number | undefined): number | undefined =>
  share === undefined ? share : Math.round(100 * share);

function feeling(key: string, name: string, share: (room: Readings) => number | undefined): Entity {
  const options = { unit_of_measurement: "%", state_class: "measurement" };
  return {
    key,
    name,
    platform: "sensor",
    from: "modes",
    options,
    sampled: true,
    state: (room) => percent(share(room)),
  };
}

function choice(setting: "mode" | "game" | "opening"): Pick<Entity, "platform" | "options" | "control"> {
  const schema = SETTING_KEYS[setting].unwrap();
  return {
    platform: "select",
    options: { options: schema.options },
    control: {
      takes: schema.options.join(", "),
      read: (payload) => schema.safeParse(payload).success ? { [setting]: payload } : undefined,
    },
  };
}

export const ENTITIES: readonly Entity[] = [
  {
    key: "visitors",
    name: "Visitors",
    platform: "sensor",
    from: "tracker",
    sampled: true,
    options: { state_class: "measurement", icon: "mdi:account-group" },
    state: ({ visitors }) => visitors,
  },
  {
    key: "occupied",
    name: "Occupied",
    platform: "binary_sensor",
    from: "tracker",
    options: { device_class: "occupancy" },
    state: ({ visitors }) => visitors === undefined ? undefined : visitors > 0,
  },
  {
    key: "mode",
    name: "Mode",
    platform: "sensor",
    from: "modes",
    options: { device_class: "enum", options: MODES },
    state: ({ mode }) => mode?.mode,
  },
  feeling("happiness", "Happiness", ({ goals }) => goals?.happiness),
  feeling("arousal", "Arousal", ({ affect }) => affect?.arousal),
  feeling("valence", "Valence", ({ affect }) => affect?.valence),
  {
    key: "phase",
    name: "Phase",
    platform: "sensor",
    from: "hours",
    options: { device_class: "enum", options: PHASES },
    state: ({ opening }) => opening?.phase,
  },
  {
    key: "problem",
    name: "Problem",
    platform: "binary_sensor",
    options: { device_class: "problem", entity_category: "diagnostic" },
    state: ({ alerts }) => alerts.length > 0,
    attributes: ({ alerts }) => ({
      count: alerts.length,
      alerts: alerts.slice(0, SHOWN_ALERTS.most).map(({ text }) => text.slice(0, SHOWN_ALERTS.length).toWellFormed()),
    }),
  },
  {
    key: "hold",
    name: "Hold mode",
    from: "modes",
    ...choice("mode"),
    state: ({ mode }) => mode && (mode.held ? mode.mode : AUTO),
  },
  {
    key: "game",
    name: "Game",
    from: "play",
    ...choice("game"),
    state: ({ game }) => game && (game.chosen ?? AUTO),
  },
  {
    key: "opening",
    name: "Opening",
    from: "hours",
    ...choice("opening"),
    state: ({ opening }) => opening && (opening.override?.to ?? AUTO),
  },
  {
    key: "blackout",
    name: "Blackout",
    platform: "switch",
    from: "lights",
    state: ({ rig }) => rig?.blackout,
    control: {
      takes: "ON or OFF",
      read: (payload) => /^(ON|OFF)$/.test(payload) ? { blackout: payload === "ON" } : undefined,
    },
  },
  {
    key: "grand-master",
    name: "Grand master",
    platform: "number",
    from: "lights",
    options: { min: 0, max: 100, unit_of_measurement: "%" },
    state: ({ rig }) => percent(rig?.grand_master),
    control: {
      takes: "a number from 0 to 100",
      read: (payload) =>
        /^\d+(\.\d+)?$/.test(payload) && +payload <= 100 ? { grand_master: +payload / 100 } : undefined,
    },
  },
];
