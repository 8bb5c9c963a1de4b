import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Libconfig } from "../../../brain/bridge/libconfig.ts";
import type { Parts } from "../../../brain/bridge/names.ts";
import { checkedConfig } from "../../../brain/bridge/read.ts";
import { InputError } from "../../../core/errors.ts";
import { PYTHON, ROOT, scratch, testWith } from "../../needs.ts";

const COLOURS = Deno.readTextFileSync(`${ROOT}/exhibit/sites/colours/bridge.cfg`);
const gap = fc.constantFrom(" ", "\n", "\t ", " # a } comment\n", ' // " another\n', " /* one\nmore; */ ");
const piece = fc.array(fc.constantFrom("a", " ", "é", "#", "//", "/*", "\\n", "\\t", "\\\\", '\\"', "\\x41", ";", "}"))
  .map((parts) => `"${parts.join("")}"`);
const scalar = fc.oneof(
  fc.integer().map(String),
  fc.nat().map((n) => `0x${n.toString(16)}`),
  fc.integer().map((n) => `${n}L`),
  fc.constantFrom("true", "FALSE", "True", "1.5", "-.25", "3.", "+2e3", "1.5E-2"),
  fc.tuple(fc.array(piece, { minLength: 1, maxLength: 3 }), gap).map(([pieces, between]) => pieces.join(between)),
);
const { settings } = fc.letrec<{ settings: string; value: string }>((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    scalar,
    fc.array(scalar, { maxLength: 4 }).map((items) => `[${items.join(", ")}]`),
    fc.array(tie("value"), { maxLength: 3 }).map((items) => `(${items.join(",\n")})`),
    tie("settings").map((inner) => `{${inner}}`),
  ),
  settings: fc.array(
    fc.tuple(
      fc.constantFrom("a", "B_c", "d-e", "x*"),
      gap,
      fc.constantFrom("=", ":"),
      tie("value"),
      fc.constantFrom(";", ",", ""),
      gap,
    ),
    { maxLength: 4 },
  )
    .map((all) => all.map(([name, ...rest], i) => name + i + rest.join("")).join("")),
}));

testWith(["libconf"], "the parser agrees with python3-libconf", async () => {
  using folder = scratch();
  const texts = [COLOURS, ...await fc.sample(settings, { numRuns: 500, seed: 1 })];
  const code =
    "import sys, json, libconf; print(json.dumps([libconf.loads(text) for text in json.load(open(sys.argv[1]))]))";
  const { stdout, stderr } = new Deno.Command(PYTHON, {
    args: ["-c", code, folder.write("all.json", JSON.stringify(texts))],
  }).outputSync();
  assert.equal(new TextDecoder().decode(stderr), "");
  assert.deepEqual(
    texts.map((text) => new Libconfig(text, "a.cfg").data),
    JSON.parse(new TextDecoder().decode(stdout)),
  );
});

const read = (text: string, parts?: Parts) => checkedConfig(new Libconfig(text, "a.cfg"), parts);

Deno.test("a bad file gets its line and its cause", () => {
  const stimulus = 'output: {\nNCSStim1: { type = "STATIC_OUTPUT"; command = "a";\n';
  const cases = [
    ["# nothing", /:1: is empty/],
    ["a = 1;\n};", /:2: this } closes nothing/],
    ["a: {\n b = 1;\n", /:1: this { is never closed/],
    ['\na = "open;\n', /:2: this quotation mark is never closed/],
    ["\n\n/* open", /:3: this comment is never closed/],
    ["a = 1;\nb 2;", /:2: expected = or : after b/],
    ["a = “b”;", /:1: .*straight quotation marks/],
    ["a = 1;\na = 2;", /:2: a is given twice/],
    [`a = ${"(".repeat(100_000)}`, /nests more than 50/],
    ['socketServer: {\nhost = "0.0.0.0"; port = "20001"; };', /:2: socketServer.host: .*add allow/],
    ['gui: {\nnumTabs = 2;\ntab1: { name = "a"; }; };', /:2: gui.numTabs: says 2, but the number of tab groups is 1/],
    [`${stimulus}conection = "b"; output = 1; }; };`, /:3: .*did you mean "connection"/],
    [`${stimulus}connection = "from_VC3"; output = 1; }; };`, /:3: .*no population for "from_VC3".*vc1/],
    ['keybinding1: { type = "KEY_INSTANT"; key = "a";\noutput1 = "SETHEBBIAN syn ON;"; };', /:2: .*NONE\|BOTH/],
  ] as const;
  for (const [text, message] of cases) {
    assert.throws(() => read(text, { populations: ["vc1"], projections: [] }), message);
  }
});

Deno.test("any text, and any damage to a good file, is read or refused with an InputError", async () => {
  const marks = fc.constantFrom(...'{}()[];,=:"\\#/*\n -.0e', "true", "__proto__", "constructor", "output1", "\0");
  const damaged = fc.array(fc.tuple(fc.nat(COLOURS.length), fc.nat(30), marks), { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((text, [at, lost, mark]) => text.slice(0, at) + mark + text.slice(at + lost), COLOURS)
    );
  const outcomes = new Set<boolean>();
  await fc.assert(
    fc.property(fc.oneof(damaged, settings, fc.array(marks).map((all) => all.join(""))), (text) => {
      try {
        outcomes.add(Boolean(read(text)));
      } catch (error) {
        assert.ok(error instanceof InputError, String(error));
        assert.ok(error.problems.every(({ line }) => line! >= 1), String(error));
        outcomes.add(false);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
  assert.equal(outcomes.size, 2);
});

Deno.test("the thesis's spellings are read: doubled semicolons, numbers as text, and a binding on its own", () => {
  const { server, stimuli, bindings } = read(
    `voServer: { host = "localhost"; port = "20003"; }; socketServer: { port = "20005"; };
    output: { NCSStims = 1; NCSStim1: { type = "TIMED_OUTPUT"; command = "a"; connection = "from_robot_VC1"; output = "0.2000"; frequency = 5; num_outputs = 3;; }; };
    keybinding2: { type = "SERVER_KEY_TIMED"; voConnection = "v03"; max_ticks = 20; max_input = 10; outputs = 1;
      output1: { ServerString = "b"; output1 = "SETHEBBIAN syn_EE BOTH;"; output2 = "SETHEBBIAN syn_EE NONE;"; }; };`,
    { populations: ["vc1"], projections: ["syn-ee-1"] },
  );
  assert.deepEqual([server.port, stimuli[0].output, stimuli[0].num_outputs, bindings[0].actions[0].ServerString], [
    20_005,
    0.2,
    3,
    "b",
  ]);
});
