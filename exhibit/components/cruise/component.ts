import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/robot/cruise.ts")).cruiseAgent,
});
