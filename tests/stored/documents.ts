// The JSON documents in a state folder.
import assert from "node:assert/strict";
import { basename, dirname } from "node:path";
import * as avoidance from "../../brain/robot/avoidance/agent.ts";
import { BOOKMARK } from "../../brain/robot/hybrid/conductor.ts";
import { runFormat } from "../../brain/robot/hybrid/run.ts";
import * as vision from "../../brain/robot/vision/agent.ts";
import { GOAL, LEARNT } from "../../brain/room/group/agent.ts";
import { HOLD_FORMAT } from "../../brain/room/modes/agent.ts";
import * as cycle from "../../brain/room/modes/checkpoint.ts";
import * as gpuLoss from "../../brain/spiking/agent/gpu_loss.ts";
import { NAMES } from "../../brain/spiking/agent/snapshots.ts";
import { progressFormat } from "../../calibration/wizard/engine.ts";
import { FolderStore, type Format } from "../../core/store.ts";
import { calibrationFormat } from "../../edge/aiming/calibrations.ts";
import { BASELINE_FORMAT } from "../../edge/floor/stored_baseline.ts";
import { CALIBRATION_FORMAT } from "../../edge/floor/wiring.ts";
import { DESK_FORMAT } from "../../edge/lights/desk.ts";
import * as wirings from "../../edge/microphones/wirings.ts";
import * as robot from "../../edge/robot/agent.ts";
import * as scanners from "../../edge/scanners/stored.ts";
import * as tissue from "../../edge/tissue/agent.ts";
import { loadWizards } from "../../exhibit/components/calibration/agent.ts";
import { OVERRIDE_FORMAT } from "../../exhibit/operations/hours/override.ts";
import { VERSIONS_FORMAT } from "../../exhibit/operations/supervisor/file_versions.ts";
import * as standby from "../../exhibit/operations/supervisor/standby.ts";
import { BOOTS } from "../../exhibit/operations/supervisor/supervisor.ts";
import * as logbook from "../../exhibit/operations/watch/logbook.ts";
import * as reporting from "../../exhibit/operations/watch/reporting.ts";
import * as uptime from "../../exhibit/operations/watch/uptime_keeping.ts";
import { CLOCK_FORMAT } from "../../mqtt/ageing.ts";
import { geometry } from "../../mqtt/topics/aiming.ts";
import { sight } from "../../mqtt/topics/gazers.ts";
import { CROWDEDNESS_LEVELS, CUES } from "../../mqtt/topics/mind.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import { IDS_FORMAT } from "../../mqtt/track_ids.ts";
import { assertValues, newerJson, type Sample } from "./sample.ts";

function document(agent: string, format: Format<unknown>, source: string, values: Record<string, unknown>): Sample {
  const file = `${agent}/${format.name}.json`;
  return {
    file,
    declared: source ? [source] : [],
    newer: newerJson,
    row: file.replace(/^host-\w+/, "host-NAME").replace(/(unfinished|run)-.*\./, "$1-*.").replace(
      "recorder/",
      "AGENT/",
    ),
    async open(file) {
      const written = JSON.parse(Deno.readTextFileSync(file));
      const data = await new FolderStore(dirname(file), assert.fail).load({ ...format, name: basename(file, ".json") });
      assertValues(data, values);
      // A schema drops the keys that it does not know, so one that has been renamed would go without a word.
      if (written.version === format.version) assert.partialDeepStrictEqual(data, written.data);
    },
  };
}

const UNFINISHED: Record<string, Record<string, unknown>> = {
  floor: { step: 4, "state.slots.2.tile": "north-east", "state.slots.2.chain": "b" },
  lights: { step: 1, "state.fingers.0.result.check_m": 0.038698449598375505 },
  gazers: { step: 3, "state.gazers.0.pose.skew_deg": -0.9902973005615494 },
  microphones: { step: 2, "state.method": "trolley", "state.spots.1.arrivals_ms.0.3": 8.1055 },
  scanners: { step: 2, "state.results.1.name": "east", "state.results.1.before.yaw_deg": 180 },
  robot: { step: 4, "state.measured_m": 0.175 },
  tissue: { step: 4, "state.responses.0.1.latency_ms": 31 },
};

export const DOCUMENTS: readonly Sample[] = [
  document("floor", BASELINE_FORMAT, "edge/floor/stored_baseline.ts", {
    "6.tile": "south-east",
    "6.counts": [427.5, 437.7, null],
  }),
  document("floor", CALIBRATION_FORMAT, "edge/floor/wiring.ts", {
    "1.tile": "east",
    "1.position": 1,
    "1.gain": 0.9304,
  }),
  document("lights", DESK_FORMAT, "edge/lights/desk.ts", {
    blackout: true,
    grand_master: 0.8,
    "overrides.0.look.colour": [255, 0, 64],
    "lamps.0.cooling_s": 240,
  }),
  document("lights", calibrationFormat(geometry), "edge/aiming/calibrations.ts", {
    "0.name": "finger-1",
    "0.nominal.x_m": -5,
    "0.measured.x_m": -4.832304789293275,
  }),
  document("gazers", calibrationFormat(sight), "", { "0.name": "yoke", "0.measured.optics.fov_deg.8": 4.525 }),
  document("microphones", wirings.FORMAT, "edge/microphones/wirings.ts", {
    "0.measured.name": "ceiling",
    "0.measured.channels.1.delay_ms": 0.1248,
  }),
  ...(await loadWizards()).map((wizard) =>
    document(
      "calibration",
      progressFormat(wizard),
      `calibration/${wizard.subject}/wizard.ts`,
      UNFINISHED[wizard.subject],
    )
  ),
  document("scanners", scanners.CALIBRATION_FORMAT, "edge/scanners/stored.ts", {
    "1.nominal.upside_down": true,
    "1.measured.x_m": 3.874,
  }),
  document("scanners", scanners.BACKGROUND_FORMAT, "edge/scanners/stored.ts", {
    "2.nominal.model": "rplidar",
    "2.surfaces.0.0": 0,
  }),
  document("tracker", IDS_FORMAT, "mqtt/track_ids.ts", { first_free: 1001 }),
  document("robot", robot.CALIBRATION, "edge/robot/agent.ts", { model: "khepera", "responses.2.dark": 0.05474 }),
  document("avoidance", avoidance.TENDING, "brain/robot/avoidance/agent.ts", { deprived: [2, 3], plastic: false }),
  document("vision", vision.TENDING, "brain/robot/vision/agent.ts", { closed: ["left"], plastic: true }),
  document("tissue", tissue.CALIBRATION, "edge/tissue/agent.ts", { cap_hz: 60, "evoked_hz.1": 121.99078374151156 }),
  document("trials", runFormat("run-2002-05-15T080000Z"), "brain/robot/hybrid/run.ts", {
    "protocol.steps.1.lamp": 2,
    "steps.0.trials.0.ending": "time",
    "steps.0.trials.0.x_m.10": 0.0187,
  }),
  document("trials", BOOKMARK, "brain/robot/hybrid/conductor.ts", { status: "finished", "lit.for_s": 1 }),
  document("network", NAMES, "brain/spiking/agent/snapshots.ts", { 0: "trained" }),
  document("network", gpuLoss.FORMAT, "brain/spiking/agent/gpu_loss.ts", { cause: "the device was lost" }),
  document("modes", HOLD_FORMAT, "brain/room/modes/agent.ts", { mode: "sleep" }),
  document("modes", cycle.FORMAT, "brain/room/modes/checkpoint.ts", {
    "goals.visitors": 25,
    [`selection.select.${MODES.indexOf("group")}`]: 0.9999999999999998,
  }),
  document("host-rack", BOOTS, "exhibit/operations/supervisor/supervisor.ts", { short: 2 }),
  document("host-rack", standby.FORMAT, "exhibit/operations/supervisor/standby.ts", { term: 3, led: true }),
  document("host-rack", VERSIONS_FORMAT, "exhibit/operations/supervisor/file_versions.ts", {}),
  document("recorder", CLOCK_FORMAT, "mqtt/ageing.ts", { "stretches.1.offset_ms": 360 * 86_400_000 }),
  document("watch", reporting.FORMAT, "exhibit/operations/watch/reporting.ts", {
    "ledger.0.id": "disk",
    "outbox.dropped": 4,
  }),
  document("watch", uptime.FORMAT, "exhibit/operations/watch/uptime_keeping.ts", { "days.0.working_s": 150 }),
  document("watch", logbook.FORMAT, "exhibit/operations/watch/logbook.ts", {
    "1.source": "Zoë",
    "1.text": "Tile 4 replaced",
  }),
  document("hours", OVERRIDE_FORMAT, "exhibit/operations/hours/override.ts", {
    "override.to": "closed",
    "override.until_ms": Date.UTC(2027, 4, 15, 11),
  }),
  document("group", LEARNT, "brain/room/group/agent.ts", {
    [`weights.${(CUES.length + CUES.indexOf("white-flash")) * CROWDEDNESS_LEVELS + 3}`]: 0.009704369120299816,
    "usual.3.trials": 4,
  }),
  document("group", GOAL, "brain/room/group/agent.ts", { goal: { x_m: 1.5, y_m: -2 } }),
];
