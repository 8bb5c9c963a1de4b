import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { Absent } from "../../../console/page/absent.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { GazerPanel } from "./gazer_panel.tsx";
import { LightPanel } from "./light_panel.tsx";
import { useLighting } from "./lighting.ts";
import { Master } from "./master.tsx";
import { type Aiming, Plan } from "./plan.tsx";
import { Roll } from "./roll.tsx";

export function LightsPage(): VNode {
  const { site } = useConsole();
  const broker = useFeed("broker");
  const lighting = useLighting();
  const [chosen, choose] = useState<string>();
  const aiming = useRef<Aiming>(null);
  const chooser = useRef<HTMLSelectElement>(null);
  const lights = [...lighting.fingers, ...lighting.ambient];
  const light = lights.find(({ key }) => key === chosen);
  const gazer = lighting.gazers.find(({ key }) => key === chosen);
  const held = [...lights.filter(({ override }) => override), ...lighting.gazers.filter((it) => it.overridden)];
  // On a narrow screen the list lies below the plan and the controls, which would change out of sight.
  const chooseAndShow = (key: string | undefined): void => {
    choose(key);
    if (key !== undefined) chooser.current?.scrollIntoView({ block: "center" });
  };
  return (
    <main class="lights">
      <div class="desk">
        {site.obeying.master.length > 0 && (
          <Operated>
            <Master />
          </Operated>
        )}
        {broker && lighting.absent.map((agent) => <Absent key={agent} agent={agent} />)}
      </div>
      {site.cells && <Plan layout={site.cells} lighting={lighting} chosen={chosen} choose={choose} aiming={aiming} />}
      <section class="inspector" aria-label="Manual control">
        <select
          ref={chooser}
          aria-label="Fixture"
          value={(light ?? gazer)?.key ?? ""}
          onChange={(event) => choose(event.currentTarget.value || undefined)}
        >
          <option value="">Pick a fixture</option>
          {[...lights, ...lighting.gazers].map(({ key, title }) => <option key={key} value={key}>{title}</option>)}
        </select>
        <Operated>
          {light && <LightPanel key={chosen} light={light} aiming={aiming} />}
          {gazer && <GazerPanel key={chosen} gazer={gazer} aiming={aiming} />}
        </Operated>
        {!light && !gazer && lights.length + lighting.gazers.length > 0 && (
          <p class="about">
            {held.length > 0
              ? `Held by hand: ${held.map(({ title }) => title).join(", ")}.`
              : "Nothing is held by hand."}
          </p>
        )}
      </section>
      <Roll lighting={lighting} chosen={chosen} choose={chooseAndShow} />
    </main>
  );
}
