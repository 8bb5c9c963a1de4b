import type { ComponentChildren, VNode } from "preact";

interface Props {
  readonly label: string;
  readonly isDead: boolean;
  /** Left out if it cannot be killed from here. */
  readonly toggle?: () => void;
  readonly transform?: string;
  readonly children: ComponentChildren;
}

/** A part of a drawing that a click kills or revives. */
export function SensorButton({ label, isDead, toggle, transform, children }: Props): VNode {
  const press = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    toggle?.();
  };
  return (
    <g
      class="sensor"
      transform={transform}
      data-dead={isDead || undefined}
      {...toggle && { role: "switch", tabindex: 0, "aria-checked": !isDead, "aria-label": label }}
      onClick={toggle}
      onKeyDown={press}
    >
      {children}
    </g>
  );
}
