import type { RefObject, VNode } from "preact";
import { useImperativeHandle, useState } from "preact/hooks";
import type { Point } from "../../../../core/floor_plan.ts";
import type { Settings } from "../../../../mqtt/topics/gazers.ts";
import { useDraft } from "../../../console/page/draft.ts";
import { useConsole } from "../../../console/page/live.ts";
import { capitalised, figure } from "../../../console/page/wording.ts";
import { ChoiceField, NumberField, PlaceFields } from "./fields.tsx";
import { type Gazer, sightEnd, WAIST_M } from "./lighting.ts";
import { LivePicture } from "./live_picture.tsx";
import type { Aiming } from "./plan.tsx";

type Exposure = NonNullable<Settings["exposure"]>;

const EXPOSURES: Readonly<Record<Exposure, string>> = {
  auto: "Automatic",
  manual: "Manual",
  shutter: "Shutter priority",
  iris: "Iris priority",
  bright: "By brightness",
};

/** The camera's own codes that each exposure leaves to the operator. */
const CODES: Readonly<Record<Exposure, readonly ("shutter" | "iris" | "gain" | "bright")[]>> = {
  auto: [],
  manual: ["shutter", "iris", "gain"],
  shutter: ["shutter"],
  iris: ["iris"],
  bright: ["bright"],
};

const EFFECTS: Readonly<Record<NonNullable<Settings["effect"]>, string>> = {
  "off": "None",
  "pastel": "Pastel",
  "negative": "Negative",
  "sepia": "Sepia",
  "black-and-white": "Black and white",
  "solarise": "Solarise",
  "mosaic": "Mosaic",
  "slim": "Slim",
  "stretch": "Stretch",
};

/** One gazer's picture, manual aim and camera settings. */
export function GazerPanel({ gazer, aiming }: { gazer: Gazer; aiming: RefObject<Aiming | null> }): VNode {
  const { connection, refused } = useConsole();
  const { agent, name, settings, view } = gazer;
  const [frame_m, setFrame] = useState<number>();
  const [held, hold] = useDraft<Point & { frame_m?: number } | null>(
    gazer.overridden ? sightEnd(gazer) ?? null : null,
    (at) => connection.ask("override-gazer", agent, { gazer: name, at: at && { ...at, z_m: WAIST_M } }),
  );
  const at = held ? { x_m: held.x_m, y_m: held.y_m } : undefined;
  const aim = (to: Point): void => hold({ ...to, frame_m });
  useImperativeHandle(aiming, () => ({ at, aim }));
  const frame = (frame_m: number): void => {
    setFrame(frame_m);
    const place = at ?? sightEnd(gazer);
    if (place) hold({ ...place, frame_m });
  };
  const adjust = (changes: Settings & { reset?: boolean }): void =>
    void connection.ask("adjust", agent, { gazer: name, ...changes }).catch(refused);

  const { exposure = "auto", effect = "off", compensation = 0 } = settings;
  const taken = gazer.overridden || held !== null;
  return (
    <>
      <p class="about">
        {view && `${figure(Math.round(view.fov_deg))}° wide · `}
        {gazer.measured ? "Calibrated" : "Not calibrated"}
      </p>
      <LivePicture gazer={gazer} />
      <div class="controls holding">
        <p role="status">{taken ? "Held until you release it." : "Aiming takes it from the show."}</p>
        <button type="button" class={taken ? "primary" : ""} disabled={!taken} onClick={() => hold(null)}>
          Release
        </button>
      </div>
      <PlaceFields at={at} aim={aim} />
      <NumberField
        label="Frame (m)"
        placeholder="A person's height"
        min={0.05}
        max={1000}
        value={frame_m}
        set={frame}
      />
      <ChoiceField label="Exposure" value={exposure} options={EXPOSURES} set={(exposure) => adjust({ exposure })} />
      {CODES[exposure].map((code) => (
        <NumberField
          key={code}
          label={`${capitalised(code)} code`}
          {...{ min: 0, max: 255, step: 1, value: settings[code] }}
          set={(value) => adjust({ [code]: value })}
        />
      ))}
      <NumberField
        label="Compensation"
        {...{ min: -7, max: 7, step: 1, value: compensation }}
        set={(compensation) => adjust({ compensation })}
      />
      <ChoiceField label="Effect" value={effect} options={EFFECTS} set={(effect) => adjust({ effect })} />
      <div class="controls">
        <button type="button" onClick={() => adjust({ reset: true })}>Back to the site's settings</button>
      </div>
    </>
  );
}
