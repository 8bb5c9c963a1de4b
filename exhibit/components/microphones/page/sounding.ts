import type { Point } from "../../../../core/floor_plan.ts";
import { useConsole, useObeying } from "../../../console/page/live.ts";

/** A way to make a sound in the twin, if there is one and the site has microphones. */
export function useSounding(): ((kind: string, place: Point | undefined) => void) | undefined {
  const { connection, site, refused } = useConsole();
  const twin = useObeying("make-sound");
  if (twin === undefined || site.agents.microphones.length === 0) return undefined;
  return (kind, place) => {
    if (place) connection.ask("make-sound", twin, { kind, x_m: place.x_m, y_m: place.y_m }).catch(refused);
  };
}
