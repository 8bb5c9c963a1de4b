import assert from "node:assert/strict";
import * as fc from "fast-check";
import { encodeLines, format, formatCommand, LineReader, Message } from "../../../edge/avatar/codec.ts";
import { Senses } from "../../../edge/avatar/senses.ts";
import { toRotation, toUnreal, yawBy } from "../../../edge/avatar/units.ts";
import { World } from "../../../edge/avatar/world.ts";
import { PERCEPT } from "../../../mqtt/topics/avatar.ts";

const SEEDED = { seed: 2011, numRuns: 300 };
const ascii = (text: string) => new TextEncoder().encode(text);

Deno.test("commands are written as the protocol's examples are", () => {
  assert.equal(
    formatCommand("INIT", { Name: "Rat", Team: 255, AutoTrace: true, Skin: undefined }),
    "INIT {Name Rat} {Team 255} {AutoTrace True}",
  );
  // 45° left is -8192, of which rounding toward zero may lose one.
  assert.ok([-8191, -8192].includes(yawBy(Math.PI / 4)));
  assert.deepEqual([yawBy(Math.PI), yawBy(-Math.PI)].map(Math.abs), [32_767, 32_767]);
  assert.equal(toUnreal([2, 1, -1.563]), "100.00,-50.00,-78.15");
  assert.equal(toRotation(-Math.PI / 2), "0,16384,0");
  assert.deepEqual([...encodeLines(["PING", "é"])], [0x50, 0x49, 0x4e, 0x47, 13, 10, 0xe9, 13, 10]);
});

Deno.test("a message ignores case, keeps spaces in values, and has nothing where it is unreadable", () => {
  const message = new Message("vms {NAME Big Rat} {Text a {b} {A false} {B Falso} {C TRUE} {D} {E 1,2} {F 1e99} {G 7");
  assert.deepEqual([message.type, message.text("Name"), message.text("Text")], ["VMS", "Big Rat", "a {b"]);
  assert.deepEqual(["A", "B", "C", "Z"].map((name) => message.flag(name)), [false, false, true, false]);
  assert.deepEqual(
    [message.number("D"), message.triple("E"), message.number("F"), message.text("G")],
    Array(4).fill(undefined),
  );
  assert.equal(new Message("UNKNOWN PLAYER").type, "UNKNOWN PLAYER");
  assert.equal(new Message(`X${" {a 1}".repeat(1000)}`).names.length, 128);
});

Deno.test("a command that the server would misread is refused, without its value", () => {
  for (const Password of ["se}cret", "se{cret", "se\rcret", "se\ncret", "seЖcret"]) {
    assert.throws(
      () => formatCommand("PASSWORD", { Password }),
      ({ message }: Error) => /carry a Password/.test(message) && !/cret/.test(message),
    );
  }
  const many = (length: number) => Object.fromEntries(Array.from({ length }, (_, i) => [`A${i}`, 1]));
  assert.equal(new Message(formatCommand("X", many(32))).names.length, 32);
  assert.throws(() => formatCommand("X", many(33)), /33 attributes/);
});

Deno.test("lines come out the same wherever the stream is cut", () => {
  const attributes = fc.dictionary(fc.stringMatching(/^[A-Z][a-z]{1,8}$/), fc.stringMatching(/^[ -z¡-ÿ]{0,20}$/));
  fc.assert(
    fc.property(
      fc.array(attributes, { minLength: 1 }),
      fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
      (all, sizes) => {
        const bytes = encodeLines(all.map((each) => format("MSG", each)));
        const reader = new LineReader();
        const lines = [] as string[];
        for (let at = 0, i = 0; at < bytes.length; i++) {
          lines.push(
            ...reader.push(bytes.subarray(at, at += sizes[i % sizes.length])),
          );
        }
        const read = lines.map((line) => new Message(line)).map((it) => it.names.map((name) => [name, it.text(name)]));
        assert.deepEqual(read, all.map((each) => Object.entries(each)));
      },
    ),
    SEEDED,
  );
});

Deno.test("a line of over 8,192 characters is dropped whole, and LF alone ends none", () => {
  const reader = new LineReader();
  assert.deepEqual(reader.push(ascii(`A\r\n${"x".repeat(8192)}\r\n`)).map(({ length }) => length), [1, 8192]);
  for (let i = 0; i < 100; i++) assert.deepEqual(reader.push(ascii("y".repeat(10_000))), []);
  assert.deepEqual([reader.push(ascii("\r\nB\r\nC\n")), reader.dropped], [["B"], 1]);
});

Deno.test("random bytes and random messages leave a percept that fits its topic", () => {
  const number = fc.oneof(fc.integer({ min: -70_000, max: 70_000 }), fc.double(), fc.constantFrom(32_768, -32_768, 0));
  const value = fc.oneof(
    fc.tuple(number, number, number).map(String),
    number.map(String),
    fc.constantFrom("True", "Ray3", ""),
  );
  const names = "Id Location Rotation Velocity Loc Rot Vel Health HealthFull From HitLocation Result Type Team".split(
    " ",
  );
  const line = fc.tuple(
    fc.constantFrom(..."SLF PLR INV ATR UPD NAV SNAV IPK AIN ITC NFO INITED WHAT".split(" ")),
    fc.record(Object.fromEntries(names.map((name) => [name, value]))),
  ).map(([type, attributes]) => format(type, attributes));
  let perceived = 0;
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300 }), fc.array(line, { minLength: 20, maxLength: 40 }), (noise, lines) => {
      const world = new World();
      const self = "SLF {Location 0,0,0} {Rotation 0,32768,0} {Health 50}";
      for (const each of [...new LineReader().push(noise), "BEG", self, ...lines, "END", ...lines]) {
        world.hear(new Message(each), 0);
      }
      assert.ok(world.self);
      assert.ok("schema" in PERCEPT);
      PERCEPT.schema.parse(JSON.parse(JSON.stringify(new Senses().perceive(world, world.self, 0))));
      perceived += world.players.length + world.items.length;
    }),
    { ...SEEDED, numRuns: 150 },
  );
  assert.ok(perceived > 10, `only ${perceived} things were well formed`);
});
