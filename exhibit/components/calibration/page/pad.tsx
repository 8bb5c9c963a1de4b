import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { clamp } from "../../../../core/arithmetic.ts";
import type { Steer } from "../../../../mqtt/topics/wizard.ts";
import { ARROWS, useKeys } from "../../../console/page/keys.ts";

const STEPS_DEG = [0.05, 0.1, 0.3, 1, 3, 10];
const STEP_KEYS: Readonly<Record<string, number | undefined>> = { "PageUp": 1, "+": 1, "PageDown": -1, "-": -1 };
/** Degrees for each pixel of a drag. The slowest moves a beam of 5 m by a millimetre. */
const GAIN = { slowest: 0.01, fastest: 0.25, per_px_ms: 0.12 };
const BUTTONS = [
  { key: "ArrowUp", sign: "↑", label: "Tilt up" },
  { key: "ArrowLeft", sign: "←", label: "Pan left" },
  { key: "ArrowRight", sign: "→", label: "Pan right" },
  { key: "ArrowDown", sign: "↓", label: "Tilt down" },
];

export interface PadProps {
  /** The pad takes the focus whenever this changes. */
  readonly task: string;
  readonly children?: ComponentChildren;
  steer(request: Steer): void;
}

/** Turns a head's motors by dragging, by buttons and by keys. */
export function Pad({ task, children, steer }: PadProps): VNode {
  const surface = useRef<HTMLDivElement>(null);
  const last = useRef<PointerEvent | undefined>(undefined);
  const [step, setStep] = useState(STEPS_DEG.indexOf(1));
  const focus = (): void => surface.current?.focus({ preventScroll: true });
  useEffect(focus, [task]);

  const nudge = (right: number, up: number, gain: number): void =>
    steer({ action: "nudge", pan_deg: right * gain, tilt_deg: up * gain });
  const resize = (by: number): void => setStep((step) => clamp(step + by, 0, STEPS_DEG.length - 1));
  useKeys((event) => {
    const arrow = ARROWS[event.key];
    const by = STEP_KEYS[event.key];
    if (arrow) nudge(...arrow, STEPS_DEG[event.shiftKey ? 0 : step]);
    if (by) resize(by);
    if (arrow || by) event.preventDefault();
  });
  const drag = (event: PointerEvent): void => {
    const from = last.current;
    if (from?.pointerId !== event.pointerId) return;
    last.current = event;
    const right = event.clientX - from.clientX;
    const up = from.clientY - event.clientY;
    const speed_px_ms = Math.hypot(right, up) / Math.max(1, event.timeStamp - from.timeStamp);
    if (speed_px_ms > 0) nudge(right, up, clamp(GAIN.per_px_ms * speed_px_ms, GAIN.slowest, GAIN.fastest));
  };
  return (
    // After a click the focus goes back to the pad, or Enter would press that button again.
    <div class="pad" onClick={(event) => event.detail > 0 && focus()}>
      {children}
      <div class="arrows">
        {BUTTONS.map(({ key, sign, label }) => (
          <button
            key={key}
            type="button"
            aria-label={label}
            onClick={() => nudge(...ARROWS[key]!, STEPS_DEG[step])}
          >
            {sign}
          </button>
        ))}
        <output aria-label="Step">{STEPS_DEG[step]}°</output>
        <button type="button" aria-label="Finer steps" onClick={() => resize(-1)}>−</button>
        <button type="button" aria-label="Coarser steps" onClick={() => resize(1)}>+</button>
      </div>
      <div
        ref={surface}
        class="surface"
        role="application"
        aria-label="Steering pad"
        aria-describedby="pad-keys"
        tabIndex={0}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          last.current = event;
        }}
        onPointerMove={drag}
        onPointerUp={() => last.current = undefined}
        onPointerCancel={() => last.current = undefined}
        onContextMenu={(event) => event.preventDefault()}
      >
        <p>Drag sideways to pan, up and down to tilt. Slower is finer.</p>
        <small id="pad-keys">
          Arrow keys step, with Shift by {STEPS_DEG[0]}°. + and − change the step. Enter goes on.
        </small>
      </div>
    </div>
  );
}
