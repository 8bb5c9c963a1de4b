import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useChoice } from "../../../console/page/choice.tsx";
import { Heading } from "../../../console/page/heading.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { figure } from "../../../console/page/wording.ts";
import { Avatar } from "./avatar.tsx";
import { Chart } from "./chart.tsx";
import { Touchpad } from "./touchpad.tsx";

export function BridgePage(): VNode {
  const [bridge, menu] = useChoice("Bridge", useConsole().site.obeying.say);
  const board = useFeed("switchboards")?.[bridge];
  const data = useFeed("plots")?.[bridge];
  const strings = useFeed("strings")?.[bridge];
  const [pointing] = Object.values(useFeed("pointing") ?? {});
  const [chosen, choose] = useState(0);
  const tab = board?.tabs[chosen] ?? board?.tabs[0];
  return (
    <main class="gallery bridge">
      <Heading
        source={bridge}
        headline={board && (board.prompt
          ? (
            <>
              Grade <em>{board.prompt.text.replaceAll("_", " ")}</em>.
            </>
          )
          : (
            <>
              The bridge is <em>listening</em>.
            </>
          ))}
        explanation={[board?.address && `Clients connect to ${board.address}. `, data && `Tick ${figure(data.tick)}.`]}
      >
        {menu}
      </Heading>
      <div class="panels">
        {pointing && <Avatar pointing={pointing} />}
        {board && <Touchpad bridge={bridge} board={board} />}
        <Panel title="Strings" kind="strings" caption="All that passes the bridge, newest first.">
          <ol tabIndex={0} aria-label="Strings, newest first">
            {strings?.map(({ from, text }, i) => (
              <li key={i}>
                <span>{from}</span> {text}
              </li>
            ))}
          </ol>
        </Panel>
      </div>
      {tab && (
        <>
          {board!.tabs.length > 1 && (
            <div class="controls" role="group" aria-label="Tabs of plots">
              {board!.tabs.map((each, i) => (
                <button
                  key={i}
                  type="button"
                  aria-pressed={each === tab}
                  onClick={() => choose(i)}
                >
                  {each.name}
                </button>
              ))}
            </div>
          )}
          <div class="panels charts" data-layout={tab.layout}>
            {tab.plots.map((plot) => (
              <Chart key={plot.id} plot={plot} data={data?.plots[plot.id]} tick={data?.tick ?? 0} />
            ))}
            {tab.plots.length === 0 && <p>The config puts no plot on this tab.</p>}
          </div>
        </>
      )}
    </main>
  );
}
