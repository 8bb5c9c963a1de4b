import assert from "node:assert/strict";
import { InputError } from "../../../core/errors.ts";
import { readSecret } from "../../../core/secret.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { builtInSites } from "../../../exhibit/site/locate.ts";
import { scratch } from "../../needs.ts";

const HEAD = "version: 1\nsite: lab\n";
const FLOOR = `${HEAD}floor: { grid: { columns: 4, rows: 1 } }\n`;

async function problems(text: string, { table = "", set = [] as string[] } = {}) {
  using folder = scratch();
  folder.write("tiles.csv", table);
  const error = await loadSite(folder.write("site.yaml", text), KINDS, set).then(() => undefined, (thrown) => thrown);
  if (error !== undefined && !(error instanceof InputError)) throw error;
  return error?.message.replaceAll(`${folder.path}/`, "").split("\n") ?? [];
}

Deno.test("every built-in site is sound, and ada is the paper's floor", async () => {
  for (const name of builtInSites()) assert.equal((await loadSite(name, KINDS)).name, name);
  const { floor } = await loadSite("ada", KINDS);
  assert.deepEqual([floor!.count, floor!.layout.shape, floor!.layout.pitch_m], [360, "hexagon", 0.66]);
});

Deno.test("every error is reported at once, with its line and a suggested spelling", async () => {
  const text = `version: 1
site: My Room
brokr: {}
hosts: { edge: , brain: }
floor:
  grid: { columns: 4, rows: 1 }
  exit: 9
agents:
  floor:
    host: egde
    rate_hz: fast
    rings:
      a: { lnik: twin, tiles: [0..3, 7] }
  traker: { host: brain }
  modes:
    host: brain
    winner_take_all: sofft
    lengths: { play: 90 }
  effects: {}
  console: { host: brain, listen: 0.0.0.0 }
`;
  assert.deepEqual(await problems(text), [
    "site.yaml:2: site: must be lower-case letters and digits, with single hyphens between them, and at most 40 long",
    'site.yaml:3: brokr: is not a known key; did you mean "broker"?',
    'site.yaml:7: floor.exit: the floor has no tile "9"; the choices are 0, 1, 2, 3',
    'site.yaml:10: agents.floor.host: there is no host "egde"; did you mean "edge"?',
    'site.yaml:11: agents.floor.rate_hz: must be a number, not "fast"',
    'site.yaml:13: agents.floor.rings.a.lnik: is not a known key; did you mean "link"?',
    'site.yaml:13: agents.floor.rings.a.tiles.1: the floor has no tile "7"; the choices are 0, 1, 2, 3',
    'site.yaml:14: agents.traker: there is no kind of agent "traker"; did you mean "tracker"?',
    'site.yaml:17: agents.modes.winner_take_all: must be hard or soft, not "sofft"; did you mean "soft"?',
    "site.yaml:18: agents.modes.lengths.play: must be a length of time above zero with its unit, such as 30s, 5min, 2h or 7d",
    "site.yaml:19: agents.effects: needs a host; the choices are edge, brain",
    "site.yaml:20: agents.console.listen: 0.0.0.0 is beyond this machine, which needs a username and a password beside it",
  ]);
});

const bomb = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &k${i + 1} [${Array(9).fill(`*k${i}`)}]`).join("\n");
const rings = (text: string) => `${FLOOR}agents: { floor: { rings: { ${text} } } }`;
const ONE_MESSAGE: [string, string, RegExp][] = [
  ["nothing in it", "# soon\n", /^site\.yaml: is empty$/],
  ["a list", "- a\n- b", /must hold keys and values/],
  ["a tab", `${HEAD}agents:\n\tvisitors:`, /:4: is indented with a tab/],
  ["a tab within braces", `${HEAD}agents:\n  visitors: {\n\trate_hz: 1 }`, /:5: is indented with a tab/],
  ["a key twice", `${HEAD}site: other`, /:3: this key is given twice/],
  ["an open bracket", `${HEAD}agents: { visitors: [`, /:3: is not valid YAML/],
  ["an alias bomb", `k0: &k0 x\n${bomb}`, /cannot be read: Excessive alias count/],
  ["a loop", "a: &a { b: *a }", /an alias refers to itself/],
  ["endless nesting", `a: ${"[".repeat(100_000)}`, /nests more than 50 levels/],
  ["a later version", "version: 2\nsite: lab\nagents: { visitors: }", /:1: has format version 2, .*upgrade/],
  ["no agents", HEAD, /agents: is missing/],
  ["no floor", `${HEAD}agents: { tracker: }`, /agents\.tracker: needs a space or a floor section/],
  ["a wildcard for a name", `${HEAD}agents: { "a/#": { kind: visitors } }`, /"a\/#": the name must be lower-case/],
  ["infinity", `${HEAD}agents: { visitors: { rate_hz: .inf } }`, /must be a number, not "Infinity"/],
  [
    "a password in it",
    `${HEAD}broker: { username: a, password: hunter2 }\nagents: { visitors: }`,
    /{ env: VARIABLE }$/,
  ],
  ["a loose tile", rings("a: { link: twin, tiles: 0..2 }"), /tile "3" is not wired to any floor agent/],
  ["a tile twice", rings("a: { link: twin, tiles: 0..3 }, b: { link: twin, tiles: 2 }"), /"2" is already on ring a/],
  [
    "a port twice",
    rings("a: { link: tcp:a:1, tiles: 0..2 }, b: { link: tcp:a:1, tiles: 3 }"),
    /ring a of floor has it/,
  ],
  [
    "a slow ring",
    rings("a: { link: serial:/dev/a?baud=19200, tiles: 0..3 }"),
    /4 tiles are too many .* use 3 or fewer/,
  ],
];

for (const [what, text, message] of ONE_MESSAGE) {
  Deno.test(`a site file with ${what} gets one clear message`, async () => {
    const found = await problems(text);
    assert.equal(found.length, 1, found.join("\n"));
    assert.match(found[0], message);
  });
}

Deno.test("a site file that was pasted from a web page is read", async () => {
  assert.deepEqual(await problems("```yaml\nversion:\u00a01\nsite: lab\nagents:\n\u00a0\u00a0visitors:\n```\n"), []);
});

Deno.test("a table of tiles is checked for repeats, overlaps, units and a way out", async () => {
  const text = `${HEAD}floor: { tiles: tiles.csv }\nagents: { tracker: }`;
  const cases: [string, RegExp][] = [
    ["a,0,0\na,1,0", /^tiles\.csv:3: tile "a" is already on line 2$/],
    ["a,0,0\nb,1,0\nc,2,0\nd,3,0\ne,4,0\nf,4.1,0", /^tiles\.csv:7: tile "f" overlaps the one on line 6$/],
    ["a,0,0\nb,66,0", /66 m apart.*give positions in metres/],
    ["a,0,0\nb,1,0\nc,5,0\nd,6,0", /no way over the tiles leads from the entrance, "a", to the exit, "d"/],
  ];
  for (const [rows, message] of cases) {
    assert.match((await problems(text, { table: `tile,x_m,y_m\n${rows}` })).join(), message);
  }
});

Deno.test("a tile's name that YAML has read as a number is refused where another tile could be meant", async () => {
  const site = (tiles: string) =>
    `${HEAD}floor: { tiles: tiles.csv }\nagents: { floor: { rings: { a: { link: twin, tiles: ${tiles} } } } }`;
  const table = "tile,x_m,y_m\n1.1,0,0\n1.10,1,0\n02,2,0";
  assert.deepEqual(await problems(site('["1.1", "1.10", "02"]'), { table }), []);
  const found = await problems(site('["1.1", 1.10, 02]'), { table });
  assert.deepEqual(found.map((line: string) => /such as (\S+) in quotation marks/.exec(line)?.[1]), ['"1.10"', '"02"']);
});

Deno.test("--set changes one key, and is blamed for its own mistakes", async () => {
  const site = await loadSite("mini", KINDS, ["agents.modes.lengths.play=2min"]);
  assert.equal(
    (site.agents.find(({ id }) => id === "modes")!.config as { lengths: { play: number } }).lengths.play,
    120,
  );
  const text = `${HEAD}agents: { visitors: }`;
  assert.deepEqual(await problems(text, { set: ["agents.visitors.rate=5"] }), [
    '--set agents.visitors.rate: is not a known key; did you mean "rate_hz"?',
  ]);
  for (const set of ["site", "site.x=1", "__proto__.x=1", "site=[", "a..b=1"]) {
    assert.match((await problems(text, { set: [set] })).join(), /^--set /);
  }
});

Deno.test("secrets come from a file or the environment, and a missing one is named", async () => {
  using folder = scratch();
  folder.write("password", " two words \r\n");
  assert.equal(await readSecret({ file: "password" }, folder.path), " two words");
  assert.equal(await readSecret({ env: "PATH" }, folder.path), Deno.env.get("PATH"));
  await assert.rejects(readSecret({ env: "INNERVATE_NOT_SET" }, folder.path), /INNERVATE_NOT_SET .* is not set/);
});
