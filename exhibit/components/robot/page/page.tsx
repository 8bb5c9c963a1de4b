import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import type { Nerves, Senses } from "../../../../mqtt/topics/robot.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { Heading } from "../../../console/page/heading.tsx";
import { mayCommand, useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Switch, toggled } from "../../../console/page/switch.tsx";
import { figure } from "../../../console/page/wording.ts";
import type { RequestOf } from "../../../console/protocol.ts";
import { ArenaPanel } from "./arena.tsx";
import { Crashes } from "./crashes.tsx";
import { Regrow } from "./regrow.tsx";
import { Sensors } from "./sensors.tsx";
import { Synapses } from "./synapses.tsx";

const DOINGS = { withdrawal: "withdrawing", boredom: "bored", explore: "exploring" };

function doing(senses: Senses, nerves?: Nerves): string {
  if (senses.overridden) return "being driven";
  if (nerves?.reflex) return DOINGS[nerves.reflex];
  return senses.left_m_s === 0 && senses.right_m_s === 0 ? "standing" : "driving";
}

function explanation({ left_m_s, right_m_s }: Senses, nerves?: Nerves): string {
  const [left, right] = [left_m_s, right_m_s].map((speed_m_s) => figure(Math.round(1000 * speed_m_s)));
  return `${
    nerves ? `${counted(nerves.iterations, "iteration")} of growth. ` : ""
  }Wheels at ${left} and ${right} mm/s.`;
}

export function RobotPage(): VNode {
  const { site, connection, refused } = useConsole();
  const [robot, menu] = useChoice("Robot", site.agents.robot);
  const body = useFeed("bodies")?.[robot];
  const senses = useFeed("senses")?.[robot];
  const [agent, nerves] = Object.entries(useFeed("nerves") ?? {}).find(([, own]) => own?.robot === robot) ?? [];
  const tend = (request: RequestOf<"tend">): void => void connection.ask("tend", agent!, request).catch(refused);
  const toggle = nerves && mayCommand(site)
    ? (sensor: number): void => tend({ deprived: toggled(nerves.deprived, sensor) })
    : undefined;
  return (
    <main class="gallery">
      <Heading
        source={robot}
        headline={body && senses && (
          <>
            The robot is <em>{doing(senses, nerves)}</em>.
          </>
        )}
        explanation={senses && explanation(senses, nerves)}
      >
        {menu}
        {nerves && (
          <Operated>
            <Switch label="Plasticity" isOn={nerves.plastic} set={(plastic) => tend({ plastic })} />
            <Switch
              label="Braitenberg's wiring"
              isOn={nerves.controller === "braitenberg"}
              set={(isOn) => tend({ controller: isOn ? "braitenberg" : "grown" })}
            />
            <Regrow regrow={() => tend({ regrow: true })} />
          </Operated>
        )}
      </Heading>
      <div class="panels">
        {body && <ArenaPanel key={robot} robot={robot} />}
        {nerves && <Synapses nerves={nerves} toggle={toggle} />}
        {body && <Sensors body={body} senses={senses} nerves={nerves} toggle={toggle} />}
        {nerves && <Crashes crashes={nerves.crashes} />}
      </div>
    </main>
  );
}
