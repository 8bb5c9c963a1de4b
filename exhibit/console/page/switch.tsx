import type { VNode } from "preact";

interface Props {
  readonly label: string;
  /** For a screen reader, where several have the same label. */
  readonly name?: string;
  readonly isOn: boolean;
  set(isOn: boolean): void;
}

export function Switch({ label, name, isOn, set }: Props): VNode {
  return (
    <button type="button" role="switch" aria-checked={isOn} aria-label={name} onClick={() => set(!isOn)}>
      {label}
    </button>
  );
}

/** The list with an item switched in or out. */
export function toggled<T>(list: readonly T[], item: T): T[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
