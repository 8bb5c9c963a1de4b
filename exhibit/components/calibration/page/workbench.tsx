import type { VNode } from "preact";
import type { Prompt } from "../../../../mqtt/topics/wizard.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Arena, usePen } from "../../robot/page/arena.tsx";

/** The robot that is being calibrated. On the twin, it stands in for hands and a ruler. */
export function Workbench({ prompt: { choices } }: { prompt: Prompt }): VNode {
  const { site, connection, refused } = useConsole();
  const [robot, menu] = useChoice("Robot", site.agents.robot);
  const body = useFeed("bodies")?.[robot];
  const pen = usePen(robot);
  const carry = (wall_m: number): unknown =>
    connection.ask("handle-robot", site.obeying["handle-robot"][0], {
      robot,
      walls: "plain",
      place: { x_m: wall_m, y_m: 0, heading_rad: 0 },
    }).catch(refused);
  const wanted = choices?.[0].id;
  return (
    <figure class="workbench">
      <Arena key={robot} robot={robot} />
      <figcaption class="controls">
        {menu}
        {pen && wanted === "placed" && (
          <button type="button" onClick={() => carry(pen.length_m / 2)}>Put the twin against a white wall</button>
        )}
        {pen && body && wanted === "measured" && (
          <output>A ruler reads {(1000 * (pen.length_m / 2 - pen.x_m - body.front_m)).toFixed(0)} mm.</output>
        )}
      </figcaption>
    </figure>
  );
}
