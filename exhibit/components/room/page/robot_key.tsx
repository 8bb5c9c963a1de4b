import type { VNode } from "preact";
import { useConsole, useFeed } from "../../../console/page/live.ts";

/** A legend's line for the arrowhead, on a site whose cameras can see a robot. */
export function RobotKey(): VNode | null {
  const sightings = useFeed("sightings", useConsole().site.agents.robot.length > 0);
  if (Object.keys(sightings ?? {}).length === 0) return null;
  return (
    <li>
      <span class="robot" aria-hidden="true" /> Robot
    </li>
  );
}
