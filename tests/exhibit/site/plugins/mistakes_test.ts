// A mistake in a user's code is reported as theirs, and does not take the last good version down.
import assert from "node:assert/strict";
import { scratch } from "../../../needs.ts";
import { innervate, startInnervate } from "../../../support/cli.ts";
import { until } from "../../../support/waiting.ts";

const ROOM = `version: 1
site: mine
floor: { grid: { columns: 2, rows: 1 } }
agents:
  twin: { group_size: 0 }
  floor: { rings: { a: { link: twin, tiles: 0..1 } } }
  tracker:
  modes:
`;
const IMPORTS = 'import { agent, behaviour, device, game, topics } from "innervate";\n';

const MISTAKES = {
  "in start": ["agent({\n  start() {\n    null.length;\n  },\n})", /mine\.ts:4: Cannot read properties of null/],
  "in a frame": ["behaviour({\n  start: () => ({ floor }) => floor.nope(),\n})", /mine\.ts:3: floor\.nope is not a/],
  "in a misspelt topic": [
    "agent({\n  start: (_, { bus }) => void bus.subscribe(topics.trcks, () => {}),\n})",
    /mine\.ts:3: /,
  ],
  "in a promise that nobody awaits": [
    "agent({\n  start(_, { clock }) {\n    clock.sleep(100).then(() => missing());\n  },\n})",
    /mine\.ts:4: missing is not defined/,
  ],
  "that throws no Error": ['agent({ start() { throw "oh no"; } })', /mine\.ts: oh no/],
  "in what start returns": ["behaviour({ start() {} })", /mine\.ts: a behaviour's start must return a function/],
  "in a list of topics": [
    "agent({ hears: [topics.trcks], start() {} })",
    /mine\.ts:2: .*hears must be a list of topics/,
  ],
};

for (const [where, [code, expected]] of Object.entries(MISTAKES)) {
  Deno.test(`a mistake ${where} is reported with the user's file`, async () => {
    using folder = scratch();
    folder.write("site.yaml", `${ROOM}  mine: { kind: mine.ts }\n`);
    folder.write("mine.ts", `${IMPORTS}export default ${code};`);
    const { code: exit, stderr, json } = await innervate("rehearse", folder.path, "--for", "1s", "--json");
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /bug in Innervate|\n\s+at /);
    assert.equal(exit, 2);
    assert.match(json().errors[0].file, /mine\.ts$/);
  });
}

Deno.test("a mistake in a device's twin, or in a file that a game imports, is reported where it stands", async () => {
  using folder = scratch();
  folder.write("site.yaml", `${ROOM}  mine: { kind: mine.ts, link: twin }\n`);
  const twin = "twin: () => () => {\n  missing();\n}";
  folder.write(
    "mine.ts",
    `${IMPORTS}export default device({ start: (_c, _x, write) => ({ up: () => write("a") }), ${twin} });`,
  );
  assert.match((await innervate("rehearse", folder.path, "--for", "1s")).stderr, /mine\.ts:3: missing is not defined/);

  folder.write("site.yaml", `${ROOM}  play: { games: [tag.ts] }\n`);
  folder.write("rules.ts", "export function suits() {\n  return missing;\n}");
  const game = 'game({ about: "Tag.", suits, longest_s: 40, begin: () => ({ step() {}, paint() {} }) })';
  folder.write("tag.ts", `${IMPORTS}import { suits } from "./rules.ts";\nexport default ${game};`);
  const { stderr } = await innervate("rehearse", folder.path, "--for", "400s", "--set", "agents.twin.group_size=2");
  assert.match(stderr, /rules\.ts:2: missing is not defined/);
  assert.doesNotMatch(stderr, /bug in Innervate/);
});

Deno.test("a saved file that fails at its first frame leaves the last good version running", async () => {
  using folder = scratch();
  const save = (frame: string) =>
    folder.write("mine.ts", `${IMPORTS}export default behaviour({ start: () => () => {\n${frame};\n} });`);
  folder.write("site.yaml", `${ROOM}  mine: { kind: mine.ts }\n`);
  save('console.error("first")');
  await using demo = startInnervate(["demo", folder.path, "--port", "0", "--mqtt-port", "0", "--json"]);
  await demo.ready();
  const printed = (pattern: RegExp) => until(`${pattern}`, () => pattern.test(demo.output.stderr));

  save("missing()");
  await printed(/mine\.ts:3: missing is not defined\nThe last version goes on running\.\n(.*\n)*first\n/);
  save("Promise.resolve().then(() => absent())");
  await printed(/mine\.ts:3: absent is not defined\nThe last version goes on running\.\n(.*\n)*first\n/);
  save('console.error("second")');
  await printed(/\nsecond\n/);
  save("gone()");
  await printed(/gone is not defined\nThe last version goes on running\.\n(.*\n)*second\n/);
  assert.equal((await demo.stop()).code, 0);
});
