// What each format's messages say of people. Each reader returns whether the message was of its format at all.
import { jsonIn } from "../../core/json.ts";
import type { Incoming } from "../osc/codec.ts";
import { argumentsOf, ID_LEVEL, type OutsideTrackerConfig } from "./config.ts";
import { idOf, reportPlace, type Reports } from "./reports.ts";

export type OscReader = (messages: readonly Incoming[], peer: string, reports: Reports) => boolean;

/** A frame whose number is this little below the newest came late. One that is further back follows a restart. */
const LATE_FRAMES = 100;
const MAX_TUIO_SOURCES = 100;
export const MAX_JSON_BYTES = 256 * 1024;

/** TUIO 1.1 (Kaltenbrunner and others 2005). Each sender has ids and frame numbers of its own. */
export function tuioReader(): OscReader {
  const newestFrames = new Map<string, number>();
  return (all, peer, reports) => {
    const messages = all.filter(({ address }) => /^\/tuio\/2D(cur|blb)$/.test(address));
    if (messages.length === 0) return false;
    const valuesOf = (command: string) =>
      messages.filter(({ values }) => values[0] === command).map(({ values }) => values.slice(1));
    const source = `${peer} ${idOf(valuesOf("source")[0]?.[0]) ?? ""} ${messages[0].address} `;
    const [frame] = valuesOf("fseq")[0] ?? [];
    if (typeof frame === "number" && frame > 0) {
      const behind = (newestFrames.get(source) ?? 0) - frame;
      if (behind > 0 && behind <= LATE_FRAMES) return true;
      if (newestFrames.size >= MAX_TUIO_SOURCES) newestFrames.clear();
      newestFrames.set(source, frame);
    }
    for (const alive of valuesOf("alive")) reports.only(source, new Set(alive.map((id) => `${source}${id}`)));
    for (const [id, x, y] of valuesOf("set")) reportPlace(reports, source, id, x, y);
    return true;
  };
}

/** By address: which arguments hold the id and x, which y follows, and whether the person has gone. */
const AUGMENTA: Readonly<Record<string, { id: number; x: number; isGone?: boolean }>> = {
  "/object/enter": { id: 1, x: 4 },
  "/object/update": { id: 1, x: 4 },
  "/object/leave": { id: 1, x: 4, isGone: true },
  "/au/personEntered": { id: 0, x: 3 },
  "/au/personUpdated": { id: 0, x: 3 },
  "/au/personWillLeave": { id: 0, x: 3, isGone: true },
};

export function readAugmenta(messages: readonly Incoming[], peer: string, reports: Reports): boolean {
  let isAugmenta = false;
  for (const message of messages) {
    // Some senders of version 1 end each address with a slash.
    const address = message.address.replace(/\/$/, "");
    isAugmenta ||= address === "/scene" || address === "/au/scene";
    if (!Object.hasOwn(AUGMENTA, address)) continue;
    isAugmenta = true;
    const { id, x, isGone } = AUGMENTA[address];
    const { values } = message;
    if (isGone) reports.gone(`${peer} ${values[id]}`);
    else reportPlace(reports, `${peer} `, values[id], values[x], values[x + 1]);
  }
  return isAugmenta;
}

/** Whether a name fits a pattern; if so, with its level that stands for the id, if the pattern has one. */
function fit(pattern: string, name: string): { id?: string } | undefined {
  const wanted = pattern.split("/");
  const levels = name.split("/");
  const fits = levels.length === wanted.length && wanted.every((level, i) => level === ID_LEVEL || level === levels[i]);
  return fits ? { id: levels[wanted.indexOf(ID_LEVEL)] } : undefined;
}

/** A message with no id anywhere is of the one person whom its sender follows. */
export function plainOscReader(config: OutsideTrackerConfig): OscReader {
  const names = argumentsOf(config);
  const id = names.indexOf("id");
  const x = names.indexOf("x");
  const y = names.indexOf("y");
  return (messages, peer, reports) => {
    let isMapped = false;
    for (const { address, values } of messages) {
      const fitted = fit(config.address!, address);
      if (fitted === undefined) continue;
      isMapped = true;
      reportPlace(reports, `${peer} `, fitted.id ?? (id < 0 ? "" : values[id]), values[x], values[y]);
    }
    return isMapped;
  };
}

function fieldOf(value: unknown, path: string): unknown {
  const inner = (outer: unknown, key: string): unknown =>
    typeof outer === "object" && outer !== null && Object.hasOwn(outer, key) ? Reflect.get(outer, key) : undefined;
  return path.split(".").reduce(inner, value);
}

/** A list is of everyone, and an object is of one person. An empty payload on a person's own topic says that they have gone. */
export function readJson(
  { topic: pattern, fields }: OutsideTrackerConfig,
  topic: string,
  payload: Uint8Array,
  reports: Reports,
): boolean {
  const named = fit(pattern!, topic)?.id;
  if (payload.length === 0 && named !== undefined) {
    reports.gone(`${topic} `);
    return true;
  }
  const whole = payload.length > MAX_JSON_BYTES ? undefined : jsonIn(new TextDecoder().decode(payload));
  const people = fields.list === undefined ? whole : fieldOf(whole, fields.list);
  if (typeof people !== "object" || people === null) {
    const wanted = fields.list === undefined ? "a JSON list or object" : `JSON with a list at ${fields.list}`;
    reports.dropped(`a payload is not ${wanted}, of at most ${MAX_JSON_BYTES / 1024} KB`);
    return false;
  }
  const prefix = `${topic} `;
  const report = (person: unknown, id: unknown): void =>
    reportPlace(reports, prefix, id, fieldOf(person, fields.x), fieldOf(person, fields.y));
  if (Array.isArray(people)) {
    reports.only(prefix, new Set(people.map((person) => prefix + idOf(fieldOf(person, fields.id)))));
    for (const person of people) report(person, fieldOf(person, fields.id));
  } else {
    report(people, named === undefined ? fieldOf(people, fields.id) ?? "" : "");
  }
  return true;
}
