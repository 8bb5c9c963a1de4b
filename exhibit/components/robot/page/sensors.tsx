import type { VNode } from "preact";
import type { Body, Nerves, Senses } from "../../../../mqtt/topics/robot.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { Shell } from "./arena.tsx";
import { SensorButton } from "./sensor_button.tsx";

const RADIUS = 48;
/** The length of the lobe of a sensor that reads its full scale. */
const FULL = 62;
const LABEL_RADIUS = 6.5;
const LOBE = "M0 0C0.35 -0.36 1 -0.26 1 0S0.35 0.36 0 0z";

interface Props {
  readonly body: Body;
  readonly senses?: Senses;
  readonly nerves?: Nerves;
  readonly toggle?: (sensor: number) => void;
}

/** How far each sensor's number lies from it: nowhere, unless it would cover another, and then towards the middle. */
function labelShifts({ sensors }: Body, scale: number): [number, number][] {
  const placed: [number, number][] = [];
  return sensors.map(({ x_m, y_m }) => {
    const x = -scale * y_m;
    const y = -scale * x_m;
    const isClear = (inwards: number): boolean =>
      placed.every(([otherX, otherY]) =>
        Math.hypot(x * (1 - inwards) - otherX, y * (1 - inwards) - otherY) >= 1.8 * LABEL_RADIUS
      );
    const inwards = [0, 0.15, 0.3, 0.45].find(isClear) ?? 0;
    placed.push([x * (1 - inwards), y * (1 - inwards)]);
    return [-x * inwards, -y * inwards];
  });
}

/** The robot and its sensors, drawn after figure 2 of Elliott and Shadbolt (2003). */
export function Sensors({ body, senses, nerves, toggle }: Props): VNode {
  const scale = RADIUS / body.radius_m;
  const shifts = labelShifts(body, scale);
  const reference = `white paper ${(1000 * body.reference_m).toFixed(0)} mm away`;
  const caption = `Each lobe is a sensor's reading. Its outline is ` +
    (body.calibrated
      ? `what it was measured to read of ${reference}.`
      : `what it should read of ${reference}: calibrate to measure that.`);
  return (
    <Panel title="What it senses" kind="sensors" caption={caption}>
      <svg viewBox="-110 -105 220 200" role="group" aria-label="The proximity sensors">
        <g transform={`rotate(-90) scale(${scale})`}>
          <Shell body={body} />
        </g>
        {body.sensors.map(({ x_m, y_m, heading_rad }, i) => {
          const { dark = 0, near = 0 } = body.responses.at(i) ?? {};
          return (
            <SensorButton
              key={i}
              label={`Sensor ${i} on the robot`}
              isDead={nerves?.deprived.includes(i) ?? false}
              toggle={toggle && nerves?.inputs.includes(i) ? () => toggle(i) : undefined}
              transform={`translate(${-scale * y_m} ${-scale * x_m})`}
            >
              <g transform={`rotate(${-90 - heading_rad * 180 / Math.PI})`}>
                <path class="reach" d={LOBE} transform={`scale(${FULL * Math.min(1, dark + near)})`} />
                <path class="firing" d={LOBE} transform={`scale(${FULL * (senses?.proximity[i] ?? 0)})`} />
              </g>
              <g transform={`translate(${shifts[i].join(" ")})`}>
                <circle class="cell" r={LABEL_RADIUS} />
                <text y={3}>{i}</text>
              </g>
            </SensorButton>
          );
        })}
      </svg>
    </Panel>
  );
}
