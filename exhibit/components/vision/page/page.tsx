import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import type { VisualMaps } from "../../../../mqtt/topics/vision.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { Heading } from "../../../console/page/heading.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Panel } from "../../../console/page/panel.tsx";
import { Switch } from "../../../console/page/switch.tsx";
import type { RequestOf } from "../../../console/protocol.ts";
import { ArenaPanel } from "../../robot/page/arena.tsx";
import { Regrow } from "../../robot/page/regrow.tsx";
import { Eyes } from "./eyes.tsx";
import { type Ink, Picture } from "./picture.tsx";

const NIGHT: Ink = [16, 18, 24];
const LEFT: Ink = [240, 194, 123];
const RIGHT: Ink = [111, 155, 255];

export function VisionPage(): VNode {
  const { site, connection, refused } = useConsole();
  const [agent, menu] = useChoice("Vision agent", site.obeying["tend-vision"]);
  const maps = useFeed("visual-maps")?.[agent];
  const tend = (request: RequestOf<"tend-vision">): void =>
    void connection.ask("tend-vision", agent, request).catch(refused);
  return (
    <main class="gallery">
      <Heading
        source={agent}
        headline={maps && (
          <>
            The visual maps are <em>{maps.plastic ? "growing" : "frozen"}</em>.
          </>
        )}
        explanation={maps && `${counted(maps.iterations, "iteration")} of growth.`}
      >
        {menu}
        {maps && (
          <Operated>
            <Switch label="Plasticity" isOn={maps.plastic} set={(plastic) => tend({ plastic })} />
            <Regrow regrow={() => tend({ regrow: true })} />
          </Operated>
        )}
      </Heading>
      {maps && (
        <div class="panels">
          <Eyes maps={maps} close={(closed) => tend({ closed })} />
          <Net {...maps} />
          <Panel
            title="Eye columns"
            kind="cortex"
            caption={`Amber cells hear the left eye, and blue ones the right. ${
              (100 * maps.binocular).toFixed(0)
            } % still hear both.`}
          >
            <Picture
              label="Ocular dominance"
              width={maps.cortex[0]}
              levels={maps.dominance}
              most={100}
              inks={[RIGHT, NIGHT, LEFT]}
            />
          </Panel>
          {site.agents.robot.length > 0 && <ArenaPanel robot={site.agents.robot[0]} />}
          <Panel
            title="What one cell hears"
            kind="cortex"
            caption="The pixels that have synapses on the cell in the middle of the map. They narrow to a spot."
          >
            <Picture
              label="A receptive field"
              width={maps.side}
              levels={maps.field}
              most={Math.max(...maps.field)}
              inks={[NIGHT, LEFT]}
            />
          </Panel>
        </div>
      )}
    </main>
  );
}

function Net({ side, centres, disorder }: VisualMaps): VNode {
  const threads = Array.from({ length: side }, (_, n) => [
    centres.slice(n * side, (n + 1) * side),
    centres.filter((_, i) => i % side === n),
  ]).flat();
  return (
    <Panel
      title="The map unfolding"
      kind="net"
      caption={`Each knot is where one cell looks, tied to its neighbours. They are ${
        disorder.toFixed(1)
      } pixels from a perfect grid.`}
    >
      <svg viewBox={`-0.5 -0.5 ${side} ${side}`} role="img" aria-label="The topographic map">
        <rect x={-0.5} y={-0.5} width={side} height={side} />
        <path d={threads.map((thread) => `M${thread.join("L")}`).join("")} />
      </svg>
    </Panel>
  );
}
