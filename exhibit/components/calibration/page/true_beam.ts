import { useEffect, useState } from "preact/hooks";
import type { Point } from "../../../../core/floor_plan.ts";
import { add, onFloor } from "../../../../core/vector.ts";
import type { Prompt } from "../../../../mqtt/topics/wizard.ts";
import { useConsole } from "../../../console/page/live.ts";

const POLL_MS = 100;
/** Stands for where a beam ends that never comes down. */
const FAR_M = 1000;

/** Where the twin's beam really lands, or `null` while none is lit. */
export type TrueBeam = Point & { readonly lands: boolean; readonly head: Point } | null;

/** Looks at the simulated room in place of the operator's eyes. Undefined on a site with no twin. */
export function useTrueBeam(prompt: Prompt | undefined): TrueBeam | undefined {
  const { site, connection } = useConsole();
  const { pad, picture } = prompt ?? {};
  const twin = pad ? site.obeying[picture ? "gazing" : "shining"].at(0) : undefined;
  const [beam, setBeam] = useState<TrueBeam>(null);
  useEffect(() => {
    if (twin === undefined) return;
    let looking = true;
    const lineOfSight = async () => {
      const { gazers } = await connection.ask("gazing", twin, {});
      return gazers.find(({ agent, name }) => agent === picture?.agent && name === picture.gazer);
    };
    const brightestBeam = async () => {
      const { lights } = await connection.ask("shining", twin, {});
      // The show's fingers fade for a moment after the wizard has taken over.
      return lights.filter(({ beam }) => beam).sort((a, b) => b.level - a.level).at(0)?.beam;
    };
    const look = async (): Promise<void> => {
      const ray = await (picture ? lineOfSight() : brightestBeam()).catch(() => undefined);
      if (!looking) return;
      if (ray) {
        const pool = onFloor(ray.origin, ray.direction);
        const [x_m, y_m] = pool ?? add(ray.origin, ray.direction, FAR_M);
        setBeam({ x_m, y_m, lands: pool !== undefined, head: { x_m: ray.origin[0], y_m: ray.origin[1] } });
      } else setBeam(null);
      connection.clock.after(POLL_MS, () => looking && look());
    };
    look();
    return () => {
      looking = false;
      setBeam(null);
    };
  }, [twin, picture?.agent, picture?.gazer]);
  return twin === undefined ? undefined : beam;
}
