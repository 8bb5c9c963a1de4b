import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { LegTracker } from "../../../brain/room/legs/tracker.ts";
import { Random } from "../../../core/random.ts";
import { encodePacket, PACKET_BYTES, PacketReader, samplesOf } from "../../../edge/scanners/ldrobot.ts";
import { Lookout } from "../../../edge/scanners/lookout.ts";
import * as rplidar from "../../../edge/scanners/rplidar.ts";
import { Turns } from "../../../edge/scanners/turns.ts";
import { testWithData } from "../../needs.ts";
import { cuts, holds, pieces } from "../../parsers/arbitraries.ts";

const noise = fc.uint8Array({ maxLength: 300, size: "max" });
/** The counts are those of the captures' own notes. */
const CAPTURES = [{ name: "long", packets: 8441, other: 179 }, { name: "short", packets: 863, other: 49 }];
const captureOf = (data: string, name: string) => Deno.readFileSync(`${data}/lidar/ld06-bytes/${name}.bin`);

for (const { name, packets, other } of CAPTURES) {
  testWithData(`every good packet of a real LD06's ${name} capture is decoded, at any cut`, (data) => {
    const bytes = captureOf(data, name);
    const whole = new PacketReader().read(bytes);
    assert.equal(whole.length, packets);
    assert.equal(bytes.length - PACKET_BYTES * whole.length, other);
    const random = new Random(name);
    for (const most of name === "short" ? [1, 46, 47, 500] : [100]) {
      const reader = new PacketReader();
      const found = [];
      for (let at = 0, end = 0; at < bytes.length; at = end) {
        end = at + 1 + random.index(most);
        found.push(...reader.read(bytes.subarray(at, end)));
      }
      assert.equal(JSON.stringify(found), JSON.stringify(whole));
    }
  });

  testWithData(`the empty room of a real LD06's ${name} capture gives whole turns, no alert and no track`, (data) => {
    const gatherer = new Turns(false);
    const lookout = new Lookout(450, 900);
    const tracker = new LegTracker();
    let samples = 0;
    for (const [i, packet] of new PacketReader().read(captureOf(data, name)).entries()) {
      for (const turn of gatherer.take(samplesOf(packet), i * 12 / 4.5)) {
        samples += turn.ranges_m.length;
        tracker.step(turn.end_ms / 1000, "a", { x_m: 0, y_m: 0, yaw_deg: 0 }, lookout.step(turn.end_ms / 1000, turn)!);
        assert.deepEqual([lookout.verdict, tracker.tracks()], ["working", []]);
      }
    }
    // Only the broken turns at the capture's two ends are left out.
    assert.ok(samples > 12 * packets - 2 * 450, `${samples}`);
  });
}

Deno.test("an LD06's packet is found after any noise, and the noise is counted", async () => {
  const ranges = fc.array(fc.nat(65_535), { minLength: 12, maxLength: 12 });
  await holds([noise, ranges, cuts], (noise, ranges_mm, cuts) => {
    const packet = {
      speed_deg_s: 3600,
      start_deg: 355.5,
      end_deg: 4.3,
      ranges_m: ranges_mm.map((mm) => mm / 1000),
      stamp_ms: 7,
    };
    const reader = new PacketReader();
    const found = pieces(Buffer.concat([noise, encodePacket(packet)]), cuts).flatMap((piece) => reader.read(piece));
    assert.deepEqual(found, [packet]);
    assert.equal(reader.dropped, noise.length);
    assert.ok(Math.abs(samplesOf(packet)[6].clockwise_deg - 0.3) < 1e-9);
  });
});

Deno.test("an RPLIDAR's requests and nodes have the bytes of Slamtec's protocol", () => {
  assert.deepEqual([...rplidar.request("scan"), ...rplidar.request("health")], [0xa5, 0x20, 0xa5, 0x52]);
  assert.deepEqual([...rplidar.motorRequest(660)], [0xa5, 0xf0, 0x02, 0x94, 0x02, 0xc1]);
  // 90° is 5760 sixty-fourths, shifted past the check bit: 0x2d01. 1 m is 4000 quarters of a millimetre: 0x0fa0.
  const nodes = Array.from({ length: 8 }, (_, i) => [0x3e, 0x01, 0x2d + i, 0xa0, 0x0f]).flat();
  const samples = new rplidar.NodeReader().read(Uint8Array.from(nodes));
  assert.deepEqual(samples.slice(0, 2), [{ clockwise_deg: 90, range_m: 1 }, { clockwise_deg: 92, range_m: 1 }]);
});

Deno.test("an RPLIDAR's nodes and answers are found again after any noise", async () => {
  const ranges = fc.array(fc.nat(48_000), { minLength: 40, maxLength: 40 });
  await holds([noise, ranges, cuts], (noise, quarters, cuts) => {
    const samples = quarters.map((range, i) => ({ clockwise_deg: (340 + i) % 360, range_m: range / 4000 }));
    const nodes = samples.map((sample) => rplidar.encodeNode(sample, sample.clockwise_deg === 0));
    const reader = new rplidar.NodeReader();
    const stream = Buffer.concat([...nodes.slice(0, 20), noise, ...nodes.slice(20)]);
    const found = pieces(stream, cuts).flatMap((piece) => reader.read(piece));
    assert.deepEqual([found.slice(0, 20), found.slice(-17)], [samples.slice(0, 20), samples.slice(-17)]);
    assert.ok(found.length <= samples.length + 3);

    const answer = new rplidar.AnswerReader(rplidar.HEALTH_DESCRIPTOR);
    const report = Buffer.concat([noise, Uint8Array.of(0xa5, 0x5a, 3, 0, 0, 0, 6, 2, 0x34, 0x12)]);
    assert.deepEqual([...pieces(report, cuts).map((piece) => answer.read(piece)).find(Boolean)!], [2, 0x34, 0x12]);
  });
});

Deno.test("a quarter turn clockwise is on the scanner's right, and on its left if it hangs upside down", () => {
  const samples = Array.from({ length: 1000 }, (_, i) => ({ clockwise_deg: i % 360, range_m: i % 360 === 90 ? 2 : 0 }));
  const angles_deg = [false, true].map((isUpsideDown) => {
    const [turn] = new Turns(isUpsideDown).take(samples, 0);
    assert.equal(turn.ranges_m.length, 360);
    return turn.angles_deg[Array.from(turn.ranges_m).indexOf(2)];
  });
  assert.deepEqual(angles_deg, [-90, 90]);
});
