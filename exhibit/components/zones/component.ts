import { DOOR, OCCUPANCY, ZONE } from "../../../mqtt/topics/zones.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/zones/agent.ts")).zonesAgent,
  topics: [ZONE, DOOR, OCCUPANCY],
  warnings: ({ space, agents }) =>
    space?.layout.zones.length && !agents.some(({ kind }) => kind.kind === ZONE.owner)
      ? ["the space has zones, and nothing says who is in them; add zones: under agents"]
      : [],
  console: { server: () => import("./console.ts") },
});
