import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { identifier } from "../../mqtt/topic.ts";
import { INTENT, PERCEPT, type Percept } from "../../mqtt/topics/avatar.ts";
import { PROBE_WORKSPACE, RASTER, THOUGHT, WORKSPACE, type WorkspaceState } from "../../mqtt/topics/workspace.ts";
import { peerOf } from "../robot/pilot.ts";
import { rememberGpuLoss } from "../spiking/agent/gpu_loss.ts";
import { Pacer } from "../spiking/agent/pacer.ts";
import { RemoteLoop } from "../spiking/agent/remote_loop.ts";
import { repertoire } from "./behaviours.ts";
import type { WorkspaceLoop } from "./loop.ts";
import { Motors } from "./motors.ts";
import { heldStimuli, stimuliOf } from "./senses.ts";

const PERIOD_MS = 50;
/** An avatar that has said nothing for this long is dead or gone, and the senses fall silent. */
const PERCEPT_LASTS_MS = 500;
const HUNG_MS = 15_000;

const workspaceConfig = z.strictObject({
  avatar: identifier.optional().describe("The avatar agent that it plays. Default: the site's first, if it has one."),
  ...repertoire.shape,
  backend: z.enum(["cpu", "gpu"]).default("cpu").describe("One core is enough."),
  seed: z.int().nonnegative().default(1).describe("The seed of its cells and its noise."),
});

export const workspaceAgent: AgentKind<z.output<typeof workspaceConfig>, TimetableContext> = {
  kind: "workspace",
  isBrain: true,
  description: "Plays an avatar with a [spiking global workspace](workspace.md).",
  absence: "The avatar stands still.",
  hears: () => [PERCEPT],
  config: () => workspaceConfig,

  async start({ avatar: named, backend, ...options }, context) {
    const { bus, clock } = context;
    const avatar = named ? peerOf("avatar", named, context) : context.peers("avatar").at(0);
    const loop = new RemoteLoop<WorkspaceLoop>(new URL("./worker.ts", import.meta.url), clock);
    context.defer(() => loop[Symbol.asyncDispose]());
    const gpuLoss = await rememberGpuLoss(context);
    const isOnGpu = backend === "gpu" && !gpuLoss.happened;
    await loop.open({ ...options, backend: isOnGpu ? "gpu" : "cpu" });
    let state: WorkspaceState = { ...await loop.call("describe"), silenced: [], held: {}, speed: 1 };
    bus.publish(WORKSPACE, state);

    let latest: { percept: Percept; until_ms: number } | undefined;
    bus.subscribe(PERCEPT, (percept, { agent }) => {
      if (agent === avatar) latest = { percept, until_ms: clock.now_ms() + PERCEPT_LASTS_MS };
    });
    const sensed = (): Percept | undefined => latest && clock.now_ms() < latest.until_ms ? latest.percept : undefined;

    const motors = new Motors();
    const timetable = new Timetable(context, avatar === undefined ? [] : [avatar]);
    const pulse = context.pulse(HUNG_MS);
    let owed_ms = 0;
    const pacer = new Pacer(context, PERIOD_MS, async () => {
      owed_ms += state.speed * PERIOD_MS;
      const duration_ms = Math.floor(owed_ms / RASTER.bin_ms) * RASTER.bin_ms;
      owed_ms -= duration_ms;
      if (duration_ms === 0) return pulse();
      const before = sensed();
      const work = loop.call("advance", duration_ms, { ...before && stimuliOf(before), ...heldStimuli(state.held) });
      const { desires, thought } = await (isOnGpu ? gpuLoss.watch(work) : work);
      pulse();
      bus.publish(THOUGHT, thought);
      const percept = sensed();
      if (avatar === undefined || percept === undefined || timetable.phase !== "open") return;
      bus.publish(INTENT, { avatar, ...motors.intent(desires, percept.heading_rad, 1000 * thought.to_s) });
    });

    bus.serve(PROBE_WORKSPACE, async ({ speed = state.speed, silenced = state.silenced, held = state.held }) => {
      heldStimuli(held);
      await loop.call("silence", silenced);
      state = { ...state, speed, silenced, held };
      bus.publish(WORKSPACE, state);
      return {};
    });
    context.report(() => [{ name: "lag_ms", label: "Behind the clock", value: rounded(pacer.lag_ms, 1), unit: "ms" }]);
  },
};
