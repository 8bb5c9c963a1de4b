import type { VNode } from "preact";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { Faults, Verdict } from "./faults.tsx";
import { Hosts } from "./hosts.tsx";
import { Logbook } from "./logbook.tsx";
import { OpeningHours } from "./opening.tsx";
import { FaultForm, TareForm, TestAlertForm } from "./upkeep.tsx";
import { Uptime } from "./uptime.tsx";

export function HealthPage(): VNode {
  const { site } = useConsole();
  const { obeying } = site;
  const keepsHours = obeying["set-opening"].length > 0;
  const isWatched = obeying["add-note"].length > 0;
  return (
    <main class="sheet health">
      <Verdict />
      <Faults />
      {(keepsHours || isWatched) && (
        <div class="cards">
          {keepsHours && <OpeningHours />}
          {isWatched && <Uptime />}
        </div>
      )}
      <Hosts />
      {isWatched && <Logbook />}
      {mayCommand(site) && (isWatched || obeying.tare.length + obeying.fault.length > 0) && (
        <section aria-labelledby="upkeep-title">
          <h2 id="upkeep-title">Upkeep</h2>
          <div class="upkeep">
            {obeying.tare.length > 0 && <TareForm />}
            {isWatched && <TestAlertForm />}
            {obeying.fault.length > 0 && <FaultForm />}
          </div>
        </section>
      )}
    </main>
  );
}
