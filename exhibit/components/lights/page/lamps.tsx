import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useConsole } from "../../../console/page/live.ts";
import { Question } from "../../../console/page/question.tsx";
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
  const [asked, ask] = useState<keyof typeof COSTS>();
  const order = (action: "on" | "off" | "reset"): void => {
    const request = { action, fixtures: finger && [finger.name] };
    for (const agent of agents) connection.ask("lamps", agent, request).catch(refused);
  };
  const all = finger ? "" : " all";
  return (
    <div>
      <div class="controls lamps">
        <button type="button" onClick={() => order("on")}>Strike{all}</button>
        <button type="button" onClick={() => ask("off")}>Douse{all}…</button>
        <button type="button" onClick={() => ask("reset")}>Reset{all}…</button>
      </div>
      {asked && (
        <Question
          title={`${COSTS[asked].verb} ${finger?.title ?? "every fixture"}?`}
          yes={`${COSTS[asked].verb} now`}
          agreed={() => order(asked)}
          closed={() => ask(undefined)}
        >
          <p>{COSTS[asked].cost}</p>
        </Question>
      )}
    </div>
  );
}
