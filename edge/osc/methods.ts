// What a show controller can ask for: OSC calls each address that does something a method.
import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { SETTING_KEYS, type Settings } from "../../mqtt/controls.ts";
import { identifier } from "../../mqtt/topic.ts";
import { metres, share } from "../../mqtt/topics/aiming.ts";
import type { Happening } from "../../mqtt/topics/mind.ts";
import type { Incoming } from "./codec.ts";
import type { CueConfig } from "./config.ts";
import { ROOT } from "./format.ts";

export interface Action {
  readonly settings?: Settings;
  readonly happening?: Happening;
}

type Values = Incoming["values"];

/** Throws an `InputError` that says what it takes. */
export type Method = (values: Values) => Action;

/** By address. No address is one that is sent out, so a patch that echoes what it hears changes nothing. */
export function methodsFor(cues: Readonly<Record<string, CueConfig>>): Map<string, Method> {
  const settings = (["mode", "game", "opening"] as const).flatMap((key) => {
    const names: readonly string[] = SETTING_KEYS[key].unwrap().options;
    const actions = new Map(names.map((name): [string, Action] => [name, { settings: { [key]: name } }]));
    return choices(`${ROOT}/set/${key}`, key, actions, (number) => names[number]);
  });
  const fired = Object.entries(cues).map((
    [name, { happening, ...settings }],
  ): [string, Action] => [name, { settings, happening: happening === undefined ? undefined : { kind: happening } }]);
  return new Map([
    ...settings,
    [`${ROOT}/set/blackout`, (values) => ({ settings: { blackout: level(values) >= 0.5 } })],
    [`${ROOT}/set/grand_master`, (values) => ({ settings: { grand_master: level(values) } })],
    ...choices(`${ROOT}/cue`, "cue", new Map(fired), String),
    [`${ROOT}/happening`, happening],
  ]);
}

/** One method that takes a name or a number, and beneath it a button for each name. */
function choices(
  address: string,
  noun: string,
  actions: ReadonlyMap<string, Action>,
  numbered: (number: number) => string | undefined,
): [string, Method][] {
  const choose: Method = (values) => {
    const [value] = values;
    if (values.length !== 1 || value === null) refuse(`a ${noun}'s name or number`, values);
    const name = typeof value === "string" ? value.trim().toLowerCase() : numbered(value) ?? String(value);
    const action = actions.get(name);
    if (action === undefined) {
      throw new InputError(`has no ${noun} ${quote(name)}${suggestion(name, [...actions.keys()])}`);
    }
    return action;
  };
  // A button sends 1 when it is pressed and 0 when it is let go.
  const buttons = Array.from(actions, ([name, action]): [string, Method] => [`${address}/${name}`, (values) => {
    if (values.length > 1 || values.some((value) => !Number.isFinite(value))) refuse("nothing, or one number", values);
    return values[0] === 0 ? {} : action;
  }]);
  return [[address, choose], ...buttons];
}

function level(values: Values): number {
  const { data } = share.safeParse(values[0]);
  return values.length === 1 && data !== undefined ? data : refuse("one number from 0 to 1", values);
}

function happening(values: Values): Action {
  const kind = identifier.safeParse(values[0]).data;
  const [x_m, y_m] = [1, 2].map((i) => metres.safeParse(values[i]).data);
  const strength = share.safeParse(values[3]).data;
  const understood = [kind, x_m, y_m, strength].slice(0, values.length).filter((value) => value !== undefined).length;
  if (kind === undefined || understood !== values.length || understood === 2) {
    refuse("a lower-case name, which x_m and y_m may follow, and then a strength from 0 to 1", values);
  }
  return { happening: { kind, x_m, y_m, strength } };
}

function refuse(wanted: string, values: Values): never {
  const shown = values.slice(0, 5).map((value) => typeof value === "string" ? quote(value) : value ?? "other data");
  throw new InputError(
    `takes ${wanted}, and got ${shown.join(" ") || "nothing"}${values.length > 5 ? " and more" : ""}`,
  );
}
