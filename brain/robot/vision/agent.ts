import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { Failure } from "../../../core/errors.ts";
import { credentialsOf, LISTENER_KEYS, type Login } from "../../../core/login.ts";
import { secretSource } from "../../../core/secret.ts";
import { SITE_AUTHORITY } from "../../../core/tls.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import type { TimetableContext } from "../../../mqtt/timetable.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { EYE_NAMES, EYES, type Eyes, TEND_VISION, VISUAL_MAPS, type VisualMaps } from "../../../mqtt/topics/vision.ts";
import { keepCheckpoint } from "../../keep_checkpoint.ts";
import { Anatomy, binocularShare } from "../../neurotrophic/anatomy.ts";
import { decodeMaps, encodeMaps } from "../../neurotrophic/checkpoint.ts";
import { growthKeys } from "../../neurotrophic/design.ts";
import { peerOf } from "../pilot.ts";
import { dominanceOf, KOALA, topographyOf, type VisionDesign } from "./designs.ts";
import { startGrowing } from "./growing.ts";
import { followPatches, type ServerTrust } from "./sight.ts";

interface VisionConfig extends VisionDesign, Login {
  readonly stereo?: string;
  readonly backend: "cpu" | "gpu";
  readonly server_host?: string;
  readonly tls?: ServerTrust;
}

export const TENDING = { name: "tending", version: 1, schema: TEND_VISION.schema };
const SHOW_EVERY_MS = 500;

export const visionAgent: AgentKind<VisionConfig, TimetableContext> = {
  kind: "vision",
  description: "Grows a topographic map and ocular dominance columns from a stereo camera's patches.",
  isBrain: true,
  needs: ({ server_host, tls }) => ({
    network: true,
    secrets: server_host && tls === undefined ? [SITE_AUTHORITY] : [],
  }),
  hears: () => [EYES],
  config: () =>
    z.strictObject({
      stereo: identifier.optional().describe("The stereo agent that it hears. Default: the site's first."),
      side: z.int().min(2).max(32).default(KOALA.side).describe(
        "The side of the topographic map, which has full arbors.",
      ),
      arbor: z.int().min(1).max(15).refine((side) => side % 2 === 1, "must be odd").default(KOALA.arbor)
        .describe("The side of the square that a cell of the dominance map hears in each eye."),
      bias: z.number().min(0).max(1).default(KOALA.bias).describe("b_t: how ordered the maps start."),
      growth: z.strictObject(growthKeys(KOALA.growth)).prefault({}).describe("The constants of the model."),
      backend: z.enum(["cpu", "gpu"]).default("cpu").describe("Where the maps grow."),
      server_host: z.union([z.hostname(), z.ipv6()]).optional()
        .describe("Where the stereo agent's `server` is, if that is on another PC."),
      username: LISTENER_KEYS.username.describe("The user name for the stereo agent's `server`."),
      password: LISTENER_KEYS.password,
      tls: z.union([
        z.literal(false),
        z.strictObject({ ca: secretSource.optional().describe("Its authority, unless that is a public one.") }),
      ]).optional().describe(
        "Only if that server has a `tls` key: `false` as there, or `{}` for your own certificate.",
      ),
    }),

  start(config, context) {
    const stereo = peerOf("stereo", config.stereo, context);
    let known: Eyes | undefined;
    context.bus.subscribe(EYES, (eyes, { agent }) => {
      if (agent !== stereo) return;
      const isFirst = known === undefined;
      if (!isFirst && `${known!.patch}` !== `${eyes.patch}`) {
        throw new Failure(`${stereo} has changed the size of its patches`);
      }
      known = eyes;
      if (isFirst) grow(config, stereo, () => known!, context).catch(context.fail);
    });
  },
};

async function grow(config: VisionConfig, stereo: string, eyes: () => Eyes, context: TimetableContext): Promise<void> {
  const { bus, clock, store, random } = context;
  const { patch } = eyes();
  const maps = await clock.waitFor(
    Promise.all([topographyOf, dominanceOf].map((of) => startGrowing(of(config, patch), config.backend, random))),
  );
  context.defer(() => maps.forEach((map) => map[Symbol.dispose]()));
  const states = () => clock.waitFor(Promise.all(maps.map((map) => map.save())));
  await keepCheckpoint({
    fingerprint: [...patch, config.side, config.arbor].join("-"),
    restore: (bytes) => decodeMaps(bytes).forEach((state, i) => maps[i].restore(state)),
    save: async () => encodeMaps(await states()),
  }, context);
  let tending = await clock.waitFor(store.load(TENDING)) ?? {};
  const save = saver(context, TENDING);
  bus.serve(TEND_VISION, async ({ regrow, ...changes }) => {
    if (regrow) maps.forEach(({ wiring, restore }) => restore(wiring.biased(random)));
    tending = { ...tending, ...changes };
    await save(tending);
    return {};
  });

  const show = async (): Promise<void> => {
    const saved = await states();
    const { plastic = true, closed = [] } = tending;
    const [topography, dominance] = maps.map(({ wiring }, i) => new Anatomy(wiring, saved[i]));
    const iterations = Math.max(...saved.map((state) => state.iterations));
    bus.publish(VISUAL_MAPS, { stereo, iterations, plastic, closed, ...described(topography, dominance) });
    clock.after(SHOW_EVERY_MS, () => show().catch(context.fail));
  };
  await show();

  const see = (given: Uint8Array): void => {
    const grey = new Uint8Array(given);
    if (tending.plastic === false) return;
    EYE_NAMES.forEach((eye, i) =>
      tending.closed?.includes(eye) && grey.fill(0, i * grey.length / 2, (i + 1) * grey.length / 2)
    );
    for (const map of maps) {
      const work = map.see(grey);
      if (work) clock.waitFor(work).catch(context.fail);
    }
  };
  const credentials = await clock.waitFor(credentialsOf(config, context.site.folder));
  await followPatches({ stereo, eyes, host: config.server_host, credentials, tls: config.tls, see }, context);
}

function described(
  topography: Anatomy,
  eyes: Anatomy,
): Omit<VisualMaps, "stereo" | "iterations" | "plastic" | "closed"> {
  const [side] = topography.wiring.design.targets;
  const dominance = eyes.dominance();
  return {
    side,
    centres: topography.centres().map(({ x, y }) => [rounded(x, 2), rounded(y, 2)]),
    disorder: rounded(topography.disorder(), 2),
    field: topography.field((side >> 1) * (side + 1)).map((share) => rounded(share, 4)),
    cortex: eyes.wiring.design.targets,
    dominance: dominance.map((share) => Math.round(100 * share)),
    binocular: rounded(binocularShare(dominance), 3),
  };
}
