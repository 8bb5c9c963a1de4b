import { basename, extname, resolve } from "node:path";
import { z } from "zod";
import { InputError, quote } from "../../../core/errors.ts";
import { Findings } from "../../../core/findings.ts";
import { suggestion } from "../../../core/spelling.ts";
import { importDefault, isProgram } from "../../../core/user_module.ts";
import type { SiteFacts } from "../../../mqtt/agent.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { BOOGIE } from "./boogie.ts";
import { FOOTBALL } from "./football.ts";
import type { Rules } from "./game.ts";
import { GUNFIGHT } from "./gunfight.ts";
import { PONG } from "./pong.ts";

export const BUILT_IN_GAMES: ReadonlyMap<string, Rules> = new Map(
  Object.entries({ football: FOOTBALL, pong: PONG, boogie: BOOGIE, gunfight: GUNFIGHT }),
);

const nameOf = (entry: string): string => basename(entry, extname(entry)).replaceAll("_", "-");

export const gamesKey: z.ZodType<string[]> = z.array(
  z.string().superRefine((entry, context) => {
    const message = isProgram(entry)
      ? !identifier.safeParse(nameOf(entry)).success && "the file names the game, so name it like tag.ts"
      : !BUILT_IN_GAMES.has(entry) &&
        `there is no game ${quote(entry)}${suggestion(entry, [...BUILT_IN_GAMES.keys()])}`;
    if (message) context.addIssue({ code: "custom", message });
  }),
).min(1).max(50).default([...BUILT_IN_GAMES.keys()])
  .describe(
    "Those that take turns, first to last: `football`, `pong`, `boogie`, `gunfight`, or [a file](extending.md#a-game).",
  );

const callable = z.custom((value) => typeof value === "function", "must be a function");
const rulesSchema = z.object(
  { about: z.string().max(300), suits: callable, longest_s: z.number().positive(), begin: callable },
  'must export by default a game() from "innervate"',
);

/** By name, in the order of the list. */
export async function loadGames(entries: readonly string[], folder: string): Promise<Map<string, Rules>> {
  const games = new Map<string, Rules>();
  for (const entry of new Set(entries)) {
    const name = nameOf(entry);
    const file = resolve(folder, entry);
    if (games.has(name)) throw new InputError(`two games are called ${name}`);
    const rules = isProgram(entry) ? await importDefault(file) : BUILT_IN_GAMES.get(entry);
    const findings = new Findings({
      file,
      problem: (path, message) => ({ file, key: path.join(".") || undefined, message }),
    });
    findings.parse(rulesSchema, rules ?? null, []);
    findings.settle();
    games.set(name, rules as Rules);
  }
  return games;
}

/** Sorts the games into those that can be played at a site, and the names of those that need a floor which it lacks. */
export async function playableGames(
  entries: readonly string[],
  { folder, floor }: SiteFacts,
): Promise<{ games: Map<string, Rules>; leftOut: string[] }> {
  const all = await loadGames(entries, folder);
  const leftOut = [...all].filter(([, { needs_floor }]) => needs_floor && !floor).map(([name]) => name);
  const games = new Map([...all].filter(([name]) => !leftOut.includes(name)));
  if (games.size > 0) return { games, leftOut };
  throw new InputError(
    `play has no game left, since only a floor feels the stamps and jumps of ${leftOut.join(" and ")}`,
  );
}
