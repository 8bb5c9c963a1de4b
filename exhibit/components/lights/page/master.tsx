import type { VNode } from "preact";
import type { Rig } from "../../../../mqtt/topics/lights.ts";
import { useDraft } from "../../../console/page/draft.ts";
import { mayCommand, useConsole, useFeed } from "../../../console/page/live.ts";
import { ShareField } from "./fields.tsx";

/** The rigs of the lights agents that are running. */
function useRigs(): (Rig & { agent: string })[] {
  const agents = useConsole().site.obeying.master;
  const rigs = useFeed("rigs", agents.length > 0);
  return agents.flatMap((agent) => rigs?.[agent] ? [{ ...rigs[agent], agent }] : []);
}

/** One blackout for the whole site, and a grand master for each agent. */
export function Master(): VNode {
  const { site: { obeying: { master: agents } }, connection, refused } = useConsole();
  const rigs = useRigs();
  const dark = rigs.filter(({ blackout }) => blackout).map(({ agent }) => agent);
  const allDark = dark.length > 0 && dark.length === rigs.length;
  const set = (blackout: boolean): void => {
    for (const agent of agents) connection.ask("master", agent, { blackout }).catch(refused);
  };
  return (
    <section class="master" aria-label="Master">
      <button type="button" class="blackout" aria-pressed={allDark} onClick={() => set(!allDark)}>Blackout</button>
      {rigs.map((rig) => <GrandMaster key={rig.agent} rig={rig} named={agents.length > 1} />)}
      <p role="status">
        {allDark ? "Blacked out. Press again to end it." : dark.length > 0 && `Blacked out: ${dark.join(", ")}.`}
      </p>
    </section>
  );
}

function GrandMaster({ rig, named }: { rig: Rig & { agent: string }; named: boolean }): VNode {
  const { connection } = useConsole();
  const { agent } = rig;
  const [value, set] = useDraft(rig.grand_master, (grand_master) => connection.ask("master", agent, { grand_master }));
  return <ShareField label={named ? `Grand master of ${agent}` : "Grand master"} value={value} set={set} />;
}

/** Both outlast a restart, so every page says why the room is dark. */
export function DarknessBanner(): VNode | null {
  const rigs = useRigs();
  const isOperator = mayCommand(useConsole().site);
  const blackout = rigs.some((rig) => rig.blackout);
  if (!blackout && rigs.every(({ grand_master }) => grand_master > 0)) return null;
  return (
    <p class="darkness">
      {blackout ? "The lights are blacked out." : "The grand master is at zero."}{" "}
      {isOperator && <a href="#lights">Change that</a>}
    </p>
  );
}
