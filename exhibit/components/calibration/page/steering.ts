import { useMemo } from "preact/hooks";
import type { Steer } from "../../../../mqtt/topics/wizard.ts";
import { useConsole } from "../../../console/page/live.ts";
import { Outbox } from "../../../console/page/outbox.ts";

/** The most that `steer` takes at once. */
const MAX_NUDGE_DEG = 360;

/** Two nudges as one. */
export function joinNudges(first: Steer, second: Steer): Steer | undefined {
  if (first.action !== "nudge" || second.action !== "nudge") return undefined;
  const [pan_deg, tilt_deg] = (["pan_deg", "tilt_deg"] as const).map((axis) =>
    (first[axis] ?? 0) + (second[axis] ?? 0)
  );
  if (Math.max(Math.abs(pan_deg), Math.abs(tilt_deg)) > MAX_NUDGE_DEG) return undefined;
  return { action: "nudge", pan_deg, tilt_deg };
}

/** Commands the wizard in order, so that "It is centred" never overtakes the nudge that centred it. */
export function useSteering(): (request: Steer) => void {
  const { site, connection, refused } = useConsole();
  return useMemo(() => {
    const outbox = new Outbox<Steer>(connection.clock, {
      send: (request) => connection.ask("steer", site.obeying.steer[0], request),
      merge: joinNudges,
      failed: refused,
    });
    return (request) => void outbox.post(request);
  }, [connection]);
}
