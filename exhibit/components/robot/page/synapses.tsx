import type { VNode } from "preact";
import type { Nerves } from "../../../../mqtt/topics/robot.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { SensorButton } from "./sensor_button.tsx";

const ROWS = [22, 110, 198];
const RADIUS = 14;
const MAX_THICKNESS = 10;
/** What each motor neuron does, in their order. */
const SLOWED = ["slows the right wheel", "slows the left wheel"];

const x = (i: number, count: number): number => 70 + 360 * (i + 0.5) / count;

function Cell({ activity }: { activity: number }): VNode {
  return (
    <>
      <circle class="cell" r={RADIUS} />
      <circle class="firing" r={RADIUS} opacity={Math.min(1, 1.5 * Math.sqrt(activity))} />
    </>
  );
}

export function Synapses({ nerves, toggle }: { nerves: Nerves; toggle?: (sensor: number) => void }): VNode {
  const { inputs, deprived, activity, controller } = nerves;
  const caption = controller === "braitenberg"
    ? "Braitenberg's fixed wiring has the wheels. These synapses wait as they are."
    : `A thicker line is more synapses.${
      toggle ? " Click a sensor to kill it, and watch its neighbours take over." : ""
    }`;
  return (
    <Panel title="What it has grown" kind="synapses" caption={caption}>
      <svg viewBox="0 0 430 236" role="group" aria-label="Sensors, neurons and synapses" data-controller={controller}>
        {[nerves.sensory, nerves.motor].map((map, row) =>
          map.map((shares, target) =>
            shares.map((share, i) => (
              <path
                key={`${row} ${target} ${i}`}
                d={`M${x(i, shares.length)} ${ROWS[row]}L${x(target, map.length)} ${ROWS[row + 1]}`}
                stroke-width={MAX_THICKNESS * share}
              />
            ))
          )
        )}
        {["Sensors", "Sensory", "Motor"].map((name, row) => (
          <text key={name} class="row" x={60} y={ROWS[row] + 4}>{name}</text>
        ))}
        {inputs.map((sensor, i) => (
          <SensorButton
            key={i}
            label={`Sensor ${sensor}`}
            isDead={deprived.includes(sensor)}
            toggle={toggle && (() => toggle(sensor))}
            transform={`translate(${x(i, inputs.length)} ${ROWS[0]})`}
          >
            <Cell activity={activity.inputs[i]} />
            <text y={4}>{sensor}</text>
          </SensorButton>
        ))}
        {[activity.sensory, activity.motor].map((cells, row) =>
          cells.map((level, i) => (
            <g key={`${row} ${i}`} transform={`translate(${x(i, cells.length)} ${ROWS[row + 1]})`}>
              <Cell activity={level} />
              {row === 1 && <text y={RADIUS + 16}>{SLOWED[i]}</text>}
            </g>
          ))
        )}
      </svg>
    </Panel>
  );
}
