import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Random } from "../../core/random.ts";
import { MicrophonesTechnician } from "../../exhibit/components/microphones/twin/technician.ts";
import { AUDIO_FAULT } from "../../mqtt/topics/microphones.ts";
import { STEER, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import { hallText } from "../edge/microphones/stage.ts";
import { scratch } from "../needs.ts";
import { innervate } from "../support/cli.ts";
import { virtualRoom } from "../support/room.ts";

Deno.test("the clap robot recovers microphones that are 0.2 m out, and finds a swapped pair", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", hallText({ speaker: "twin" }, { swapped_channels: 1 }));
  const { code, json, stderr } = await innervate(
    "calibrate",
    "microphones",
    file,
    "--twin",
    "--state",
    folder.path,
    "--json",
  );
  assert.equal(code, 0, stderr);
  const { before, after, summary } = json();
  assert.ok(before.within_33cm < 0.3, JSON.stringify({ before, after }));
  assert.ok(after.within_33cm >= 0.9, JSON.stringify({ before, after }));
  assert.equal(JSON.stringify(summary).match(/Swapped/g)?.length, 2);
  assert.ok(existsSync(`${folder.path}/microphones/calibration.json`));
});

Deno.test("a person's claps calibrate too, and show a dead and a clipping channel", async () => {
  using folder = scratch();
  await using room = await virtualRoom(folder.write("site.yaml", hallText({}, { microphone_error_m: 0.2 })), [], {
    audio: true,
  });
  await room.run(3);
  await room.ask(AUDIO_FAULT, "twin", { input: "ceiling", channel: 2, fault: "dead" });
  await room.ask(AUDIO_FAULT, "twin", { input: "ceiling", channel: 4, fault: "clipping" });
  const steer = (request: Steer) => room.watcher.bus.request(STEER, "calibration", request);
  const workplace = {
    client: room.watcher,
    site: { space: { cells: room.plan } },
    twin: "twin",
    random: new Random(1),
    steer,
  };
  const technician = new MicrophonesTechnician(workplace as never);
  let run: WizardRun | undefined;
  room.watcher.bus.subscribe(WIZARD, (state) => {
    run = state.run ?? undefined;
    const answer = run?.status === "running" && technician.follow(run);
    if (answer) steer(answer);
  });
  await room.ask(STEER, "calibration", { action: "start", subject: "microphones" });
  for (let t_s = 0; t_s < 400 && run?.status === "running"; t_s++) await room.run(1);
  assert.equal(run?.status, "review", run?.prompt.problem);
  const notes = run.summary.filter(({ value }) => /Dead|Clipping|Swapped/.test(value)).map(({ label, value }) =>
    `${label} ${value.split(":")[0]}`
  );
  assert.deepEqual(notes, ["ceiling 2 Dead", "ceiling 4 Clipping"]);
  const [before, after] = run.maps!.map(({ errors_cm }) =>
    errors_cm.filter((error) => error! > 33).length / errors_cm.length
  );
  assert.ok(before > 0.5, `${before}, ${after}`);
  assert.ok(after < 0.15, `${before}, ${after}`);
});
