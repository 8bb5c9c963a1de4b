import { z } from "zod";
import { ARENA, BODY, CALIBRATE_ROBOT, DRIVE, HANDLE_ROBOT, SENSES, WHEELS } from "../../../mqtt/topics/robot.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/robot/agent.ts")).robotAgent,
  topics: [SENSES, WHEELS, BODY, DRIVE, CALIBRATE_ROBOT, ARENA, HANDLE_ROBOT],
  twin: {
    keys: {
      individual: z.enum(["k1", "k2"]).default("k1").describe("Which Khepera it is. `k2` is short-sighted in front."),
      walls: z.enum(["plain", "striped"]).default("plain").describe(
        "The walls of a robot's box. Stripes are 14 mm wide.",
      ),
      maze: z.boolean().default(false).describe("Each robot is in a maze, and not in an empty box."),
    },
    load: async () => (await import("./twin/robots.ts")).simulateRobots,
  },
  wizard: {
    asks: [DRIVE, CALIBRATE_ROBOT],
    exampleSite: "khepera",
    load: async () => (await import("../../../calibration/robot/wizard.ts")).robotWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [HANDLE_ROBOT],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/robot.css")],
  },
  alerts: [
    {
      id: "robot",
      raisedWhen: "It has given no reading for 4 s",
      visitorsNotice: "It is not steered, and may drive on",
      remedy: "Check its battery, cable and baud rate, and the mode switch or sketch",
    },
    {
      id: "calibration",
      raisedWhen: "The stored calibration is of another model of robot",
      visitorsNotice: "Its distances and speeds are rough",
      remedy: "`innervate calibrate robot`",
    },
  ],
});
