// Each behaviour in a staged situation, judged by what the avatar would be told.
import assert from "node:assert/strict";
import { Motors } from "../../../brain/workspace/motors.ts";
import { stimuliOf } from "../../../brain/workspace/senses.ts";
import { type Desires, Workspace } from "../../../brain/workspace/workspace.ts";
import { wrapped } from "../../../core/odometry.ts";
import { type Intent, type Percept, RAYS_RAD } from "../../../mqtt/topics/avatar.ts";
import { IS_LONG } from "../../needs.ts";

const rad = (degrees: number) => degrees * Math.PI / 180;
const toward = (bearing: number | undefined, degrees: number, within = 15) =>
  bearing !== undefined && Math.abs(wrapped(bearing - rad(degrees))) < rad(within);
/** Walls at 4 m, but for one way out. */
const opening = (degrees: number) => RAYS_RAD.map((ray) => Math.abs(ray - rad(degrees)) < rad(15) ? 20 : 4);
const seen = (degrees: number, distance_m: number) => ({ bearing_rad: rad(degrees), distance_m });

const RUNNING: Percept = {
  heading_rad: 0,
  motion_rad: 0,
  speed_m_s: 8.8,
  firing: false,
  jumping: false,
  health: 1,
  ranges_m: opening(-40),
};
const STOPPED = { speed_m_s: 0, motion_rad: undefined };

type Act = Desires & Omit<Intent, "avatar" | "firing" | "jumping"> & { fires: boolean; jumps: boolean };
const STAGED: [behaviour: string, situation: Partial<Percept>, shows: (act: Act) => boolean][] = [
  ["moving", {}, (act) => act.motion_rad !== undefined],
  ["navigation", {}, (act) => toward(act.motion_rad, -40)],
  ["exploration", { ranges_m: opening(50) }, (act) => toward(act.view, 50)],
  ["firing", { enemy: seen(0, 20) }, (act) => act.fires],
  ["jumping", { ...STOPPED, ranges_m: RAYS_RAD.map(() => 20) }, (act) => act.jumps],
  ["jumping", { enemy: seen(30, 3) }, (act) => act.jumps],
  ["chasing", { enemy: seen(55, 25) }, (act) => toward(act.view, 55) && act.looking === "enemy"],
  ["fleeing", { enemy: seen(20, 15), health: 0.2 }, (act) => toward(act.view, -160) && toward(act.motion_rad, -160)],
  ["recuperating", { vial: seen(60, 25), health: 0.3 }, (act) => toward(act.motion_rad, 60) && act.looking === "vial"],
  ["look-item", { item: seen(45, 6) }, (act) => toward(act.view, 45) && toward(act.motion_rad, 45)],
  ["u-turn", { ...STOPPED, ranges_m: RAYS_RAD.map(() => 1) }, (act) => toward(act.view, 180, 90)],
];

/** The share of the time, after it has settled, for which something is so. */
async function share(workspace: Workspace, situation: Partial<Percept>, shows: (act: Act) => boolean) {
  workspace.sense(stimuliOf({ ...RUNNING, ...situation }));
  const motors = new Motors();
  await workspace.run(500);
  let count = 0;
  for (let period = 0; period < 6; period++) {
    const { desires } = await workspace.run(50);
    const intent = motors.intent(desires, 0, 50 * period);
    count += Number(shows({ ...intent, ...desires, fires: intent.firing, jumps: intent.jumping }));
  }
  return count / 6;
}

const SEEDS = IS_LONG ? 10 : 2;
const NEEDED = Math.ceil(0.9 * SEEDS);

Deno.test(`a staged situation brings out each behaviour in ${NEEDED} of ${SEEDS} seeds, and never while its cells are silenced`, async () => {
  const shown = STAGED.map(() => 0);
  for (let seed = 1; seed <= SEEDS; seed++) {
    using workspace = await Workspace.open({ seed });
    const rested = await workspace.simulation.save();
    for (const [i, [behaviour, situation, shows]] of STAGED.entries()) {
      await workspace.simulation.restore(rested);
      workspace.silence([]);
      shown[i] += Number(await share(workspace, situation, shows) > 0.5);
      await workspace.simulation.restore(rested);
      workspace.silence([behaviour]);
      assert.equal(await share(workspace, situation, shows), 0, `${behaviour} was silenced, with seed ${seed}`);
    }
  }
  assert.deepEqual(STAGED.flatMap(([behaviour], i) => shown[i] < NEEDED ? [`${behaviour}: ${shown[i]}`] : []), []);
});

Deno.test("in one scene, it chases and fires while healthy, and flees and then seeks health once hurt", async () => {
  using workspace = await Workspace.open();
  const scene = { enemy: seen(0, 20), vial: seen(70, 15), item: seen(-60, 6) };
  assert.equal(await share(workspace, scene, (act) => act.fires && toward(act.view, 0) && act.looking === "enemy"), 1);
  const fleeing = (act: Act) => !act.fires && act.fleeing > 0.25;
  assert.equal(await share(workspace, { ...scene, health: 0.2 }, fleeing), 1);
  const healing = (act: Act) => toward(act.motion_rad, 70) && act.looking === "vial" && act.fleeing < 0.1;
  assert.equal(await share(workspace, { ...scene, enemy: undefined, health: 0.2 }, healing), 1);
});

Deno.test("it holds its fire at an enemy who is not ahead, and neither jumps nor turns back while it runs", async () => {
  using workspace = await Workspace.open();
  assert.equal(await share(workspace, { enemy: seen(50, 25) }, (act) => act.fires), 0);
  assert.equal(await share(workspace, {}, (act) => act.fires || act.jumps || toward(act.view, 180, 90)), 0);
});

Deno.test("a user's behaviour is added by a declaration, and a built-in one is left out by name", async () => {
  using workspace = await Workspace.open({
    without: ["look-item"],
    behaviours: {
      circling: {
        cues: [{ gains: { "item-proximity": 1 } }],
        desires: "look-item",
        steers: { by: "item-direction", to: ["motion"], turn_deg: 90 },
      },
    },
  });
  assert.equal(await share(workspace, { item: seen(-20, 6) }, (act) => toward(act.motion_rad, 70)), 1);
  assert.throws(() => workspace.silence(["circlin"]), /no behaviour "circlin"; did you mean "circling"/);
  assert.throws(() => workspace.silence(["look-item"]), /no behaviour/);
});

Deno.test("a wrong declaration is refused by its key", async () => {
  const open = (behaviour: unknown, name = "mine") => Workspace.open({ behaviours: { [name]: behaviour as never } });
  await assert.rejects(open({ cues: [{}] }), /behaviours\.mine: must have desires or steers/);
  await assert.rejects(
    open({ cues: [{ needs: [{ field: "health" }] }], desires: "firing" }),
    /needs\.0: needs either above/,
  );
  await assert.rejects(
    open({ cues: [{ gains: { helth: 1 } }], desires: "firing" }),
    /gains\.helth: is not a known key; did you mean "health"/,
  );
  await assert.rejects(open({ cues: [{}], desires: "firing" }, "motor"), /part of the workspace/);
  await assert.rejects(Workspace.open({ without: ["fleing"] }), /did you mean "fleeing"/);
});
