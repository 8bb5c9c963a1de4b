// What is derived from the declarations of all the built-in components. It loads none of their agents.
import type { AnyCommand, AnyTopic } from "../../mqtt/topic.ts";
import type { Component } from "./component.ts";
import { COMPONENT_LIST } from "./list.ts";

type Listed = Awaited<ReturnType<typeof COMPONENT_LIST[keyof typeof COMPONENT_LIST]>>["default"];
type ByChannel<Each extends AnyTopic> = { readonly [One in Each as One["channel"]]: One };

/** Every built-in topic and command, by its channel. */
export type BuiltInTopics = ByChannel<NonNullable<Listed["topics"]>[number]>;
/** The commands that the console's pages may send, by their channels. */
export type OfferedCommands = ByChannel<NonNullable<NonNullable<Listed["console"]>["commands"]>[number]>;

const entries = await Promise.all(
  Object.entries(COMPONENT_LIST).map(async ([name, load]): Promise<[string, Component]> => {
    return [name, (await load()).default];
  }),
);

/** By name, in the order of the list. */
export const COMPONENTS: ReadonlyMap<string, Component> = new Map(entries);

/** Every topic and command, in the order of the manual. */
export const CATALOGUE: readonly AnyTopic[] = entries.flatMap(([, { topics = [] }]) => topics);

/** All that a page may ask. Each goes only to the site's agents of the kind that owns it. */
export const OFFERED: readonly AnyCommand[] = entries.flatMap(([, { console }]) => console?.commands ?? []);

/** One part of each component that has it, in the order of the list. */
export function declared<Part extends keyof Component>(part: Part): NonNullable<Component[Part]>[] {
  return entries.flatMap(([, component]) => component[part] ? [component[part]] : []);
}
