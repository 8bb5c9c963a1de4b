import { CONDITIONS, COUPLING } from "../../../mqtt/topics/trials.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/robot/hybrid/interface.ts")).interfaceAgent,
  topics: [CONDITIONS, COUPLING],
});
