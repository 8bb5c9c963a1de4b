import type { VNode } from "preact";
import { useState } from "preact/hooks";

/** One of some names, and a menu if there is a choice. */
export function useChoice(label: string, names: readonly string[]): [chosen: string, menu: VNode | false] {
  const [chosen, choose] = useState(names[0]);
  return [
    chosen,
    names.length > 1 && (
      <select
        aria-label={label}
        value={chosen}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {names.map((name) => <option key={name}>{name}</option>)}
      </select>
    ),
  ];
}
