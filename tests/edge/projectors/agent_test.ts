import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Clock } from "../../../core/clock.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { hall, PASSWORD } from "../../exhibit/operations/hours/hall.ts";

const LINK = "projectors/beamer";
const ALERT = "projectors/projector-beamer";
const password = { file: "password" };
const site = (keys = {}) => ({ projectors: { projectors: { beamer: { link: "twin", ...keys } } } });

Deno.test("a projector that is silent at boot and then busy is asked one thing at a time, and ends up on", async () => {
  await using room = await hall(site({ input: "digital-1" }));
  room.beamer.inflict("silent");
  await room.run(80);
  assert.deepEqual(room.raised, []);
  await room.run(120);
  assert.match(room.alerts.get(ALERT)!, /^Projector beamer \(twin\) does not answer.*Check its power/);
  const tries_s = room.passages.filter(({ way }) => way === "opened").map(({ t_s }) => t_s);
  // Each try waits 5 s for a greeting.
  assert.deepEqual(tries_s.slice(1, 8).map((t_s, i) => Math.round(t_s - tries_s[i] - 5)), [1, 2, 4, 8, 16, 30, 30]);
  assert.deepEqual(room.sent(LINK), []);

  room.beamer.inflict("busy");
  await room.run(100);
  assert.match(room.alerts.get(ALERT)!, /says that it is busy/);
  assert.ok(room.sent(LINK).length <= 4);

  room.beamer.inflict("none");
  await room.run(100);
  assert.deepEqual(room.projector(), { name: "beamer", wanted: true, power: "on", lamps_h: [100], faults: [] });
  assert.equal(room.alerts.size, 0);
  const orders = room.sent(LINK).map(({ text }) => text).filter((text) => !text.includes("?"));
  assert.deepEqual(orders, ["%1POWR 1\r", "%1INPT 31\r"]);
  assert.ok(room.passages.some(({ text }) => text === "%1POWR=3\r"));
  room.passages.forEach(({ way }, i) => way === "sent" && assert.equal(room.passages[i - 1].way, "heard"));
});

Deno.test("a projector that loses power, or hangs up after every reply, is switched on all the same", async () => {
  await using room = await hall(site({ password, input: "digital-2" }), { model: { password: PASSWORD } });
  await room.run(60);
  assert.equal(room.projector().power, "on");
  room.beamer.inflict("power-cut");
  room.beamer.inflict("curt");
  await room.run(25);
  assert.equal(room.projector().power, "warming");
  await room.run(60);
  assert.deepEqual([room.projector().power, room.projector().trouble, room.raised], ["on", undefined, []]);
});

Deno.test("SHA-256 is used where it is offered, with a new nonce each time, and the password is in no log", async () => {
  await using room = await hall(site({ password }), { model: { password: PASSWORD } });
  await room.run(60);
  assert.equal(room.projector().power, "on");
  const proofs = room.sent(LINK).map(({ text }) => text.split("%")[0]).filter((proof) => /^[\da-f]+$/.test(proof));
  assert.ok(proofs.length > 3);
  assert.ok(proofs.every((proof) => proof.length === 96));
  assert.equal(new Set(proofs.map((proof) => proof.slice(0, 32))).size, proofs.length);
  assert.ok(!JSON.stringify([room.lines, room.passages.map(({ text }) => text)]).includes(PASSWORD));
});

Deno.test("MD5 follows, whichever way an older projector takes the question about SHA-256", async () => {
  for (const reaction of ["PJLINK ERRA", "PJLINK ERR1", "PJLINK 2", "hang up", "silence"]) {
    // It knows nothing but the specification's example.
    const device = (clock: Clock): SimulatedDevice => (host) => {
      const say = (line: string) => clock.after(10, () => host.data(Buffer.from(`${line}\r`)));
      say("PJLINK 1 498e4a67");
      const write = (bytes: Uint8Array) => {
        const line = Buffer.from(bytes).toString();
        if (line === "5d8409bc1c3fa39749434aa3a5c38682%1POWR ?\r") say("%1POWR=3");
        else if (reaction === "hang up") host.closed("it hung up");
        else if (reaction !== "silence") say(reaction);
      };
      return { write, close() {} };
    };
    await using room = await hall(site({ password }), { device });
    await room.run(40);
    assert.equal(room.projector().power, "warming", reaction);
    assert.equal(room.sent(LINK).filter(({ text }) => text === "PJLINK 2\r").length, 1, reaction);
  }
});

Deno.test("each thing that keeps a projector dark is named, once", async () => {
  const cases = [
    [{}, { password: PASSWORD }, /wants a password/],
    [{ password }, { password: "another" }, /refuses the password/],
    [{ password }, { password: "another", sha256: false }, /refuses the password/],
    [{ password, login: "sha256" }, { password: PASSWORD, sha256: false }, /does not offer the SHA-256 login/],
    [{ input: "network-9" }, {}, /has no input network-9/],
  ] as const;
  for (const [keys, model, message] of cases) {
    await using room = await hall(site(keys), { model });
    await room.run(400);
    assert.match(room.alerts.get(ALERT)!, message);
    assert.deepEqual(room.raised, [ALERT]);
  }
});

Deno.test("a dirty filter, a failed lamp and a worn one raise alerts that end with them", async () => {
  await using room = await hall(site({ lamp_life_h: 3000 }), { model: { lamp_h: 2999.9 } });
  room.beamer.inflict("filter");
  await room.run(60);
  assert.deepEqual(room.raised, ["projectors/fault-beamer"]);
  assert.match(room.alerts.get("projectors/fault-beamer")!, /filter warning.*Clean its filter/);
  room.beamer.inflict("lamp");
  await room.run(180);
  assert.match(room.alerts.get("projectors/fault-beamer")!, /lamp error.*Replace its lamp/);
  assert.match(room.alerts.get(ALERT)!, /says that it has failed/);
  room.beamer.inflict("none");
  await room.run(100);
  assert.equal(room.alerts.size, 0);
  await room.run(300);
  assert.deepEqual([...room.alerts.keys()], ["projectors/lamp-beamer"]);
});
