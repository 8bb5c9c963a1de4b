import type { VNode } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { useConsole } from "../live.ts";
import type { Finger } from "./lighting.ts";

const COSTS = {
  off: {
    verb: "Douse",
    cost: "A doused lamp must cool before it strikes again, for 8 minutes unless the site file says otherwise.",
  },
  reset: {
    verb: "Reset",
    cost: "A fixture stays dark for about half a minute, while every motor runs to its end stop.",
  },
};

/** Strikes, douses or resets one finger, or else everything that the agents can. It asks before what costs time. */
export function Lamps({ agents, finger }: { agents: readonly string[]; finger?: Finger }): VNode {
  const { connection, refused } = useConsole();
  const dialog = useRef<HTMLDialogElement>(null);
  const title = useId();
  const [asked, setAsked] = useState<keyof typeof COSTS>("off");
  const order = (action: "on" | "off" | "reset"): void => {
    dialog.current?.close();
    const request = { action, fixtures: finger && [finger.name] };
    for (const agent of agents) connection.ask("lamps", agent, request).catch(refused);
  };
  const ask = (action: keyof typeof COSTS): void => {
    setAsked(action);
    dialog.current?.showModal();
  };
  const all = finger ? "" : " all";
  const { verb, cost } = COSTS[asked];
  return (
    <div>
      <div class="controls lamps">
        <button type="button" onClick={() => order("on")}>Strike{all}</button>
        <button type="button" onClick={() => ask("off")}>Douse{all}…</button>
        <button type="button" onClick={() => ask("reset")}>Reset{all}…</button>
      </div>
      <dialog ref={dialog} aria-labelledby={title}>
        <h3 id={title}>{verb} {finger?.title ?? "every fixture"}?</h3>
        <p>{cost}</p>
        <div class="controls">
          <button type="button" onClick={() => dialog.current?.close()}>Cancel</button>
          <button type="button" class="primary" onClick={() => order(asked)}>{verb} now</button>
        </div>
      </dialog>
    </div>
  );
}
