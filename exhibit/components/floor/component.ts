import { z } from "zod";
import { CALIBRATE, HIGHLIGHT, LAYOUT, LOAD, READINGS, TARE } from "../../../mqtt/topics/floor.ts";
import { FAULT } from "../../../mqtt/topics/twin.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/floor/agent.ts")).floorAgent,
  topics: [LOAD, LAYOUT, TARE, READINGS, HIGHLIGHT, CALIBRATE, FAULT],
  checks: () => import("./checks.ts"),
  twin: {
    keys: {
      gain_spread: z.number().min(0).max(0.3).default(0.05).describe("Standard deviation of the tiles' gain."),
      miswired: z.int().min(0).max(10_000).default(0).describe("Pairs of tiles that are cabled in each other's place."),
      noise_kg: z.number().min(0).max(5).default(0.5).describe("Standard deviation of a tile's reading."),
      drift_kg: z.number().min(0).max(10).default(1).describe("How far a tile's zero wanders in about an hour."),
    },
    load: async () => (await import("./twin/floor.ts")).simulateFloor,
  },
  wizard: {
    asks: [READINGS, HIGHLIGHT, CALIBRATE],
    needs: "floor",
    load: async () => (await import("../../../calibration/floor/wizard.ts")).floorWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [TARE, FAULT],
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "ring-NAME",
      raisedWhen: "The link is lost, or there has been no good answer for 0.5 s. It says where the ring is cut, " +
        "or that it has damaged frames or the wrong number of tiles",
      visitorsNotice: "Its tiles do not join in the show",
      remedy: "Check the power and the cable at the place that is named",
    },
    {
      id: "board-NAME",
      raisedWhen: "A Firmata board's link is lost, or it gives no good answer: [the causes](firmata.md#faults)",
      visitorsNotice: "Its tiles do not join in the show",
      remedy: "Check its USB cable, its supply and its sketch",
    },
    {
      id: "bus-NAME",
      raisedWhen: "An INTERBUS gateway's link is lost, or its bus does not run: [the causes](interbus.md#faults)",
      visitorsNotice: "Its tiles do not join in the show",
      remedy: "Check the gateway, the bus, and the registers in the site file",
    },
    {
      id: "config-NAME",
      raisedWhen: "A tile on that ring has firmware of another version, or has refused its config five times",
      visitorsNotice: "Its reflexes are not the site file's",
      remedy: "Flash it; or check the ring for damaged frames, or replace the tile",
    },
    {
      id: "calibration",
      raisedWhen: "The stored calibration is of other tiles than the site file lists, or the site file has since " +
        "moved some on their cable",
      visitorsNotice: "Weights are rough, and tiles may answer in the wrong place",
      remedy: "`innervate calibrate floor`",
    },
    {
      id: "tile-INDEX-dead",
      raisedWhen: "A sensor reads zero, or the tile keeps restarting, for 2 s",
      visitorsNotice: "It misses footsteps",
      remedy: "Check the wiring, or replace it",
    },
    {
      id: "tile-INDEX-stuck",
      raisedWhen: "A sensor's reading has not changed by one count for `stuck_after`",
      visitorsNotice: "It misses footsteps",
      remedy: "Look for grit under the glass, or replace it",
    },
    {
      id: "tile-INDEX-loaded",
      raisedWhen: "An object has become part of the baseline",
      visitorsNotice: "Nothing: the room ignores the object",
      remedy: "Take it away, or free the glass if it is jammed",
    },
    {
      id: "tile-INDEX-hot",
      raisedWhen: "The tile reaches `overheat_c`, until it is 5 °C cooler",
      visitorsNotice: "It goes dark to protect itself",
      remedy: "Check its ventilation and its lamps",
    },
  ],
});
