// The fault simulation, run on the product with one of its safeguards taken out.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, scratch } from "../../needs.ts";
import { launch } from "../../support/cli.ts";

interface Mutant {
  /** Each is a file, some of its text, and what takes the place of that. */
  edits: [file: string, safeguard: string, without: string][];
  /** The promise that should then be broken. */
  breaks: string;
  /** One that is known to show it, from which the tests search on. */
  seed: number;
}

const NO_LEAPS = "  observe(wall_ms: number, ran_ms: number): void {\n";
const BELIEVES: Mutant["edits"] = [[
  "core/clock_history.ts",
  NO_LEAPS,
  `${NO_LEAPS} ran_ms = wall_ms - this.#read_ms;`,
]];

export const MUTANTS: Record<string, Mutant> = {
  "a closure that the disk refused is neither saved again nor taken up from the broker": {
    edits: [["mqtt/saver.ts", "cancelRetry = clock.after(RETRY_MS, () => saving = attempt());", ""], [
      "exhibit/operations/hours/keeper.ts",
      "this.#listenToBroker();",
      "this.#hasHeardBroker = true;",
    ]],
    breaks: "stays closed",
    seed: 23,
  },
  "a leap of the clock ends a closure": {
    edits: [[
      "exhibit/operations/hours/standing_orders.ts",
      "shift_ms === 0 ? before : shifted(before, shift_ms)",
      "before",
    ]],
    breaks: "stays closed",
    seed: 4,
  },
  "the calendar is followed in 1970": {
    edits: [["exhibit/operations/hours/keeper.ts", "this.orders.isClockBehind && !this.config.always_open", "false"]],
    breaks: "stays closed",
    seed: 1,
  },
  "retention believes the clock": { edits: BELIEVES, breaks: "nothing lost", seed: 1 },
  "a standby copies whatever its leader has": {
    edits: [
      ["exhibit/operations/supervisor/mirror.ts", "!mine?.checksum || includes(version, mine);", "true;"],
      ["exhibit/operations/supervisor/standby.ts", "if (!isThere || isSettled)", "if (true)"],
    ],
    breaks: "newer state",
    seed: 8,
  },
  "a host in safe mode leaves the election": {
    edits: [[
      "exhibit/operations/supervisor/supervisor.ts",
      "if (other !== undefined) await",
      "if (other !== undefined && !this.isResting) await",
    ]],
    breaks: "comes back",
    seed: 8,
  },
};

/** The first seed of some at which the mutant breaks its promise, with how; or nothing if there is none. */
export async function firstCatch({ edits, breaks }: Mutant, first: number, count: number) {
  using folder = scratch();
  const imports: Record<string, string> = {};
  const settings = JSON.parse(Deno.readTextFileSync(join(ROOT, "package.json")));
  for (const [i, [file, safeguard, without]] of edits.entries()) {
    const url = pathToFileURL(join(ROOT, file));
    const source = Deno.readTextFileSync(url);
    assert.ok(source.includes(safeguard), `${file} no longer has: ${safeguard}`);
    const mutated = source.replace(safeguard, without)
      .replace(/from "(\..+?)"/g, (_, path) => `from "${new URL(path, url)}"`)
      .replace('from "zod"', `from "npm:zod@${settings.dependencies.zod}"`);
    imports[url.href] = pathToFileURL(folder.write(`${i}.ts`, mutated)).href;
  }
  const map = folder.write("imports.json", JSON.stringify({ imports }));
  const script = join(import.meta.dirname!, "search.ts");
  const args = ["run", "--quiet", "--allow-all", `--import-map=${map}`, script, `${first}`, `${count}`, breaks];
  const { code, stderr, json } = await launch(Deno.execPath(), args, { cwd: ROOT }).done;
  assert.equal(code, 0, stderr);
  return json().failures[0] as { seed: number; how: string } | undefined;
}
