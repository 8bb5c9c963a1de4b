// What the Robot and Vision pages both have in their headers.
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";

/** One of some agents, and a menu if there is a choice. */
export function useChoice(label: string, agents: readonly string[]): [chosen: string, menu: VNode | false] {
  const [chosen, choose] = useState(agents[0]);
  return [
    chosen,
    agents.length > 1 && (
      <select
        aria-label={label}
        value={chosen}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {agents.map((agent) => <option key={agent}>{agent}</option>)}
      </select>
    ),
  ];
}

export function Switch({ label, isOn, set }: { label: string; isOn: boolean; set(isOn: boolean): void }): VNode {
  return <button type="button" role="switch" aria-checked={isOn} onClick={() => set(!isOn)}>{label}</button>;
}

export function Regrow({ regrow }: { regrow(): void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  return (
    <>
      <button type="button" onClick={() => dialog.current?.showModal()}>Grow again…</button>
      <dialog ref={dialog} aria-labelledby="regrow-title">
        <h3 id="regrow-title">Throw away what has grown?</h3>
        <p>The maps start again from disordered synapses.</p>
        <form method="dialog" class="controls">
          <button type="submit">Cancel</button>
          <button type="submit" class="primary" onClick={regrow}>Grow again</button>
        </form>
      </dialog>
    </>
  );
}

export function toggled<T>(list: readonly T[], item: T): T[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
