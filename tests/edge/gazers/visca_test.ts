// The driver against a script of bytes, which are those of Sony's manuals.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { panTiltTo, zoomTo } from "../../../edge/gazers/visca/codec.ts";
import type { Protocol } from "../../../edge/gazers/visca/framing.ts";
import { Line } from "../../../edge/gazers/visca/line.ts";
import { settingOrders } from "../../../edge/gazers/visca/settings.ts";
import type { LinkEvents } from "../../../edge/link/link.ts";
import type { Settings } from "../../../mqtt/topics/gazers.ts";

const CLEAR = "81 01 00 01 ff";
const ASK = "81 09 04 47 ff";
const ZOOM_2000 = "81 01 04 47 02 00 00 00 ff";

function bench(protocol: Protocol = "bare", addresses = [1]) {
  const clock = new VirtualClock();
  const sent: string[] = [];
  const reopened: string[] = [];
  let events!: LinkEvents;
  const line = new Line(protocol, clock, (given) => {
    events = given;
    const write = (bytes: Uint8Array) => void sent.push(Buffer.from(bytes).toString("hex").match(/../g)!.join(" "));
    return { write, reopen: (reason) => void reopened.push(reason) };
  });
  const cameras = addresses.map((address) => line.add(address));
  const [camera] = cameras;
  clock.every(40, () => line.step());
  return {
    camera,
    cameras,
    events,
    reopened,
    /** What was sent since the last call. */
    took: () => sent.splice(0),
    say: (hex: string) => events.data(Buffer.from(hex.replaceAll(" ", ""), "hex")),
    wait: (time_ms: number) => clock.advance(time_ms),
    zoom: (goal: number, of = camera) =>
      of.desired.want({ name: "zoom", goal, moves: true, message: () => zoomTo(goal) }),
    turn: (pan: number, tilt: number) =>
      camera.desired.want({
        name: "position",
        goal: pan,
        moves: true,
        message: () => panTiltTo(pan, tilt, 0x18, 0x14),
      }),
    set(settings: Settings) {
      camera.desired.wantSettings(settingOrders(settings).filter(({ optional }) => !optional));
    },
  };
}

/** A bare line whose camera has answered IF_Clear and is about to get its orders. */
function ready(prepare: (b: ReturnType<typeof bench>) => void) {
  const b = bench();
  prepare(b);
  b.events.up();
  assert.deepEqual(b.took(), [CLEAR]);
  b.say("90 50 ff");
  return b;
}

Deno.test("a chain is addressed and cleared, and each camera then hears and answers under its own address", () => {
  const b = bench("chain", [1, 2]);
  b.zoom(0x2000, b.cameras[1]);
  b.events.up();
  assert.deepEqual(b.took(), ["88 30 01 ff"]);
  b.say("88 30 03 ff");
  assert.deepEqual(b.took(), ["88 01 00 01 ff"]);
  b.say("88 01 00 01 ff");
  assert.deepEqual(b.took(), [CLEAR, "82 01 00 01 ff"]);
  b.say("a0 50 ff");
  assert.deepEqual(b.took(), ["82 01 04 47 02 00 00 00 ff"]);
  b.say("a0 41 ff 90 51 ff");
  assert.equal(b.cameras[1].settled, false);
  b.say("a0 51 ff");
  assert.equal(b.cameras[1].settled, true);
});

Deno.test("two moves run at once, each after the other's ACK, and may finish in either order", () => {
  const b = ready((b) => [b.zoom(0x2000), b.turn(720, -144), b.set({ effect: "sepia" })]);
  assert.deepEqual(b.took(), [ZOOM_2000]);
  b.say("90 41 ff");
  assert.deepEqual(b.took(), ["81 01 06 02 18 14 00 02 0d 00 0f 0f 07 00 ff"]);
  b.say("90 42 ff");
  assert.deepEqual(b.took(), [ASK], "with both buffers full, only an inquiry may go");
  b.say("90 50 01 0a 02 0b ff 90 52 ff");
  assert.deepEqual(b.took(), ["81 01 04 63 03 ff"]);
  b.say("90 42 ff 90 52 ff");
  assert.equal(b.camera.settled, false);
  b.say("90 51 ff");
  assert.equal(b.camera.settled, true);
});

Deno.test("of the goals that come during a move only the newest is sent, and a long move is cancelled for it", async () => {
  const b = ready((b) => b.zoom(0x2000));
  b.say("90 41 ff 90 50 00 00 00 00 ff");
  b.took();
  [0x2100, 0x2200, 0x1a2b].forEach((goal) => b.zoom(goal));
  await b.wait(400);
  assert.deepEqual(b.took(), []);
  await b.wait(200);
  assert.deepEqual(b.took(), ["81 21 ff"]);
  b.say("90 61 04 ff");
  await b.wait(199);
  assert.deepEqual(b.took(), [], "the motor rests for 200 ms");
  await b.wait(41);
  assert.deepEqual(b.took(), ["81 01 04 47 01 0a 02 0b ff"]);
});

Deno.test("an exposure mode is finished before the values that need it are sent, and they follow it again", () => {
  const b = ready((b) => b.set({ exposure: "manual", iris: 0x11 }));
  const obey = () => {
    const all = [];
    for (let last; (last = b.took()[0]); b.say(last === ASK ? "90 50 00 00 00 00 ff" : "90 41 ff 90 51 ff")) {
      all.push(last);
    }
    return all.filter((each) => each !== ASK);
  };
  assert.deepEqual(obey(), ["81 01 04 39 03 ff", "81 01 04 4b 00 00 01 01 ff"]);
  b.set({ exposure: "iris", iris: 0x11 });
  b.camera.step();
  assert.deepEqual(obey(), ["81 01 04 39 0b ff", "81 01 04 4b 00 00 01 01 ff"]);
});

Deno.test("a busy camera is asked again shortly, is cleared if it stays so, and only then is a fault", async () => {
  const b = ready((b) => b.zoom(0x2000));
  const answers: Record<string, string> = { [CLEAR]: "90 50 ff", [ASK]: "90 50 00 00 00 00 ff" };
  const stayBusy = async (time_ms: number) => {
    const all = [];
    for (let t = 0; t < time_ms; t += 20, await b.wait(20)) {
      for (const each of b.took()) [all.push(each), b.say(answers[each] ?? "90 60 03 ff")];
    }
    return all;
  };
  const first = await stayBusy(1000);
  const tries = first.filter((each) => each === ZOOM_2000).length;
  assert(tries >= 5, `${first}`);
  assert(tries <= 10, `${first}`);
  assert(!first.includes(CLEAR), `${first}`);
  assert.equal(b.camera.trouble(), undefined);
  assert((await stayBusy(3500)).includes(CLEAR));
  assert.match(b.camera.trouble()!.text, /always busy/);
  answers[ZOOM_2000] = "90 41 ff 90 51 ff";
  await stayBusy(300);
  assert.deepEqual([b.camera.trouble(), b.camera.settled], [undefined, true]);
});

Deno.test("a syntax error is never taken for success, is not tried again, and names the setting", async () => {
  const b = ready((b) => b.set({ effect: "mosaic" }));
  assert.deepEqual(b.took(), ["81 01 04 63 06 ff"]);
  b.say("90 60 02 ff 90 50 00 00 00 00 ff");
  await b.wait(900);
  assert.deepEqual(b.took(), [ASK]);
  assert.match(b.camera.trouble()!.text, /does not understand the order for effect/);
  b.set({});
  assert.equal(b.camera.trouble(), undefined);
});

for (const refusal of ["90 61 41 ff", "90 41 ff 90 61 41 ff"]) {
  Deno.test(`the refusal ${refusal} is tried again each second, and is a fault the third time`, async () => {
    const b = ready((b) => b.zoom(0x2000));
    const troubles = [];
    for (let t = 0; t < 2500; t += 20, await b.wait(20)) {
      for (const each of b.took()) {
        b.say(each === ASK ? "90 50 00 00 00 00 ff" : refusal);
        if (each === ZOOM_2000) troubles.push(b.camera.trouble()?.text.slice(0, 19));
      }
    }
    assert.deepEqual(troubles, [undefined, undefined, "refuses to set zoom"]);
  });
}

for (const [next, blamed] of [["90 51 ff", "effect"], ["", "effect"], ["90 41 ff 90 51 ff", "zoom"]]) {
  Deno.test(`a refusal that names a running zoom's socket, followed by "${next}", is the ${blamed}'s`, async () => {
    const b = ready((b) => [b.zoom(0x2000), b.set({ effect: "sepia" })]);
    b.say("90 41 ff");
    assert.deepEqual(b.took(), [ZOOM_2000, "81 01 04 63 03 ff"]);
    b.say(`90 61 41 ff ${next}`);
    if (next === "") {
      await b.wait(450);
      b.say("90 51 ff");
    }
    assert.deepEqual(b.took(), [ASK], "the camera is not cleared");
    const undone = ["zoom", "effect"].filter((name) => b.camera.desired.reached(name) === undefined);
    assert.deepEqual(undone, [blamed]);
  });
}

Deno.test("one lost reply holds nothing up, and a camera that stays silent gets its whole state when it is back", async () => {
  const b = ready((b) => [b.set({ mirror: true }), b.zoom(0x2000)]);
  b.say("90 41 ff 90 51 ff");
  assert.deepEqual(b.took(), ["81 01 04 61 02 ff", ZOOM_2000]);
  await b.wait(450);
  b.say("90 41 ff 90 50 ff");
  assert.deepEqual(b.took(), [CLEAR, ZOOM_2000], "the late ACK is not taken for an answer");
  assert.equal(b.camera.trouble(), undefined);
  await b.wait(1500);
  assert.match(b.camera.trouble()!.text, /does not answer/);
  assert.deepEqual(new Set(b.took()), new Set([CLEAR]));
  b.say("90 50 ff 90 41 ff 90 51 ff");
  assert.deepEqual([b.took(), b.camera.trouble()], [["81 01 04 61 02 ff", ZOOM_2000], undefined]);
  await b.wait(5000);
  assert.equal(b.reopened[0], "nothing answers");
});

Deno.test("a network change has the chain addressed again, and a zoom that has moved has everything sent again", async () => {
  const b = bench("chain");
  b.zoom(0x2000);
  b.events.up();
  const start = "88 30 02 ff 88 01 00 01 ff 90 50 ff 90 41 ff 90 51 ff";
  b.say(`${start} 90 50 02 00 00 00 ff`);
  await b.wait(600);
  b.took();
  b.say("90 38 ff");
  await b.wait(40);
  b.say(start);
  assert.deepEqual(b.took(), ["88 30 01 ff", "88 01 00 01 ff", CLEAR, ZOOM_2000]);
  await b.wait(400);
  b.say("90 50 00 00 00 00 ff");
  assert.deepEqual(b.took(), [ASK, ZOOM_2000]);
});

Deno.test("replies are read through noise, in pieces, and under a wrong address where a camera is alone", () => {
  const b = ready((b) => b.zoom(0x2000));
  for (const piece of ["00 13 ff 7f".repeat(9), "90 4", "a0", "41", "ff a0 51", "ff"]) b.say(piece);
  assert.equal(b.camera.settled, true);
});

Deno.test("over IP the sequence is reset, counts up, is not trusted in replies, and is reset after an error", async () => {
  const b = bench("ip");
  b.zoom(0x2000);
  b.events.up();
  const reset = "02 00 00 01 00 00 00 00 01";
  const reply = (packet: string) => b.say(`01 11 00 0${packet.split(" ").length} 00 00 00 01 ${packet}`);
  b.say("02 01 00 01 00 00 00 00 01");
  ["90 50 ff", "90 41 ff", "90 51 ff"].forEach(reply);
  assert.deepEqual(b.took(), [
    reset,
    `01 00 00 05 00 00 00 01 ${CLEAR}`,
    `01 00 00 09 00 00 00 02 ${ZOOM_2000}`,
    `01 10 00 05 00 00 00 03 ${ASK}`,
  ]);
  reply("90 50 02 00 00 00 ff");
  assert.equal(b.camera.settled, true);
  b.say("02 00 00 02 00 00 00 03 0f 01");
  await b.wait(600);
  assert.deepEqual(b.took(), [reset]);
  await b.wait(400);
  assert.deepEqual(b.took(), [`01 00 00 05 00 00 00 01 ${CLEAR}`], "a camera that ignores the reset is still used");
});

for (const ending of ["90 51 ff", "90 61 04 ff"]) {
  Deno.test(`an earlier move that ends with ${ending} is not taken for the answer to IF_Clear`, () => {
    const b = bench();
    b.zoom(0x2000);
    b.events.up();
    b.say(`${ending} 90 50 ff`);
    assert.deepEqual([b.took(), b.camera.settled], [[CLEAR, ZOOM_2000], false]);
    b.say("90 41 ff 90 51 ff");
    assert.equal(b.camera.settled, true);
  });
}

Deno.test("a camera that runs IF_Clear in a socket, like any command, still gets its orders", async () => {
  const b = bench();
  b.zoom(0x2000);
  b.events.up();
  b.say("90 41 ff 90 51 ff");
  await b.wait(450);
  assert.deepEqual(b.took(), [CLEAR, ZOOM_2000]);
});
