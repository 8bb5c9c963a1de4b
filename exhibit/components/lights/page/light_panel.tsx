import type { RefObject, VNode } from "preact";
import { useImperativeHandle } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import type { ManualLook } from "../../../../mqtt/topics/lights.ts";
import { useDraft } from "../../../console/page/draft.ts";
import { useConsole } from "../../../console/page/live.ts";
import { ChoiceField, PlaceFields, ShareField } from "./fields.tsx";
import { Lamps } from "./lamps.tsx";
import type { AmbientGroup, Finger } from "./lighting.ts";
import type { Aiming } from "./plan.tsx";
import { LAMPS } from "./standing.ts";

const toHex = (colour: readonly number[]): string =>
  `#${colour.map((it) => it.toString(16).padStart(2, "0")).join("")}`;
const fromHex = (hex: string): number[] => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** Manual override of a finger or an ambient group. Any change takes it from the show. */
export function LightPanel(
  { light, aiming }: { light: Finger | AmbientGroup; aiming: RefObject<Aiming | null> },
): VNode {
  const { connection } = useConsole();
  const [look, setLook] = useDraft<ManualLook | null>(
    light.override ?? null,
    (look) => connection.ask("override", light.agent, { fixture: light.name, look }),
  );
  const change = (part: ManualLook): void => setLook({ ...look, ...part });
  const at = look?.x_m === undefined ? undefined : { x_m: look.x_m, y_m: look.y_m ?? 0 };
  useImperativeHandle(aiming, () => ({ at, aim: change }));

  const finger = "gobos" in light ? light : undefined;
  const about = "gobos" in light
    ? `${LAMPS[light.lamp]} · ${light.measured ? "Calibrated" : "Not calibrated"}`
    : counted(light.count, "lamp");
  const gobo = typeof look?.gobo === "string"
    ? 1 + (finger?.gobos.findIndex((name) => name.toLowerCase() === String(look.gobo).toLowerCase()) ?? -1)
    : look?.gobo ?? 0;
  return (
    <>
      <p class="about">
        {light.model}
        <br />
        {about}
      </p>
      <div class="controls holding">
        <p role="status">{look ? "Held until you release it." : "Any change takes it from the show."}</p>
        <button type="button" class={look ? "primary" : ""} onClick={() => setLook(look ? null : {})}>
          {look ? "Release" : "Take"}
        </button>
      </div>
      {finger && <PlaceFields at={at} aim={change} />}
      <label class="field">
        <span>Colour</span>
        <input
          type="color"
          value={toHex(look?.colour ?? [255, 255, 255])}
          onInput={(event) => change({ colour: fromHex(event.currentTarget.value) })}
        />
      </label>
      <ShareField label="Level" value={look?.level ?? 1} set={(level) => change({ level })} />
      {finger && finger.gobos.length > 0 && (
        <ChoiceField<string>
          label="Gobo"
          value={String(gobo)}
          options={Object.fromEntries(["None", ...finger.gobos].entries())}
          set={(number) => change({ gobo: Number(number) })}
        />
      )}
      {finger && <ShareField label="Focus" value={look?.focus} set={(focus) => change({ focus })} />}
      {finger && <Lamps agents={[finger.agent]} finger={finger} />}
    </>
  );
}
