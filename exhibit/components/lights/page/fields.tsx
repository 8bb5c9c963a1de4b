import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { rounded } from "../../../../core/arithmetic.ts";
import { figure } from "../../../console/page/wording.ts";
import type { Aiming } from "./plan.tsx";

interface FieldProps<T> {
  readonly label: string;
  readonly value: T | undefined;
  set(value: T): void;
}

/** A slider from 0 to 1. With no value, the agent chooses. */
export function ShareField({ label, value, set }: FieldProps<number>): VNode {
  const text = value === undefined ? "Auto" : figure(Math.round(100 * value), "%");
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={text}
        value={Math.round(100 * (value ?? 0.5))}
        onInput={(event) => set(event.currentTarget.valueAsNumber / 100)}
      />
      <span>{text}</span>
    </label>
  );
}

export function ChoiceField<T extends string>(
  { label, value, set, options }: FieldProps<T> & { options: Readonly<Record<T, string>> },
): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => set(event.currentTarget.value as T)}>
        {Object.entries<string>(options).map(([id, word]) => <option key={id} value={id}>{word}</option>)}
      </select>
    </label>
  );
}

/** Takes effect on Enter or on leaving it. The page renders many times a second, and must not undo what is typed. */
export function NumberField(
  { label, value, set, ...limits }: FieldProps<number> & {
    min: number;
    max: number;
    step?: number;
    placeholder?: string;
  },
): VNode {
  const [typed, setTyped] = useState<string>();
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="number"
        step="any"
        {...limits}
        value={typed ?? (value === undefined ? "" : String(rounded(value, 2)))}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onBlur={() => setTyped(undefined)}
        onChange={({ currentTarget: input }) => {
          if (input.value === "" || !input.reportValidity()) return;
          set(input.valueAsNumber);
          setTyped(undefined);
        }}
      />
    </label>
  );
}

export function PlaceFields({ at, aim }: Aiming): VNode {
  const from = at ?? { x_m: 0, y_m: 0 };
  return (
    <div class="place">
      <NumberField label="x (m)" min={-1000} max={1000} value={at?.x_m} set={(x_m) => aim({ ...from, x_m })} />
      <NumberField label="y (m)" min={-1000} max={1000} value={at?.y_m} set={(y_m) => aim({ ...from, y_m })} />
    </div>
  );
}
