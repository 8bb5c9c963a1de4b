import { nearestTile } from "../../core/floor_layout.ts";
import { spaceOf } from "../../mqtt/agent.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import type { Guide, WizardContext } from "../wizard/wizard.ts";
import type { Target, Targets } from "./targets.ts";
import { tileTargets } from "./tiles.ts";
import { trackedTargets } from "./tracked.ts";

/** Lit tiles where there is a floor; or else tape marks; or else wherever the tracked technician stands. */
export function targetKind({ peers, site }: WizardContext): Targets["noun"] {
  if (peers("floor").length > 0) return "tile";
  return site.space?.layout.marks?.length ? "mark" : "place";
}

/** The site's targets, for as long as one step lasts. */
export function openTargets(guide: Guide): Targets {
  const kind = targetKind(guide.context);
  if (kind === "tile") return tileTargets(guide);
  if (kind === "place") return trackedTargets(guide);
  return {
    noun: "mark",
    all: spaceOf(guide.context).layout.marks!,
    describe: ({ name }) => `mark ${name}`,
    light() {},
    standing: ({ x_m, y_m }) => ({ x_m, y_m }),
  };
}

/** The keys of a prompt that show a target on the plan. */
export function pointOut(guide: Guide, { x_m, y_m }: Target): Pick<Prompt, "target" | "place"> {
  return { target: nearestTile(spaceOf(guide.context).cells.layout.tiles, { x_m, y_m }), place: { x_m, y_m } };
}

/** For `Wizard.obstacle`. */
export function lackOfTargets({ site }: WizardContext): string | undefined {
  return site.space ? undefined : "it needs places to aim at, and the site has neither a space nor a floor";
}
