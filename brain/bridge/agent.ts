import { resolve } from "node:path";
import { z } from "zod";
import type { Clock } from "../../core/clock.ts";
import { counted } from "../../core/counted.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import type { TimetableContext } from "../../mqtt/timetable.ts";
import { identifier } from "../../mqtt/topic.ts";
import { SAY } from "../../mqtt/topics/bridge.ts";
import { LEARN, NETWORK, PACE, PULSE, REPORTS, SNAPSHOT_NETWORK, TAP, WEIGHTS } from "../../mqtt/topics/network.ts";
import { stringsOf, TONE } from "../../mqtt/topics/speech.ts";
import { peerOf } from "../robot/pilot.ts";
import { Bridge } from "./bridge.ts";
import { checkedConfig } from "./read.ts";
import { type BridgeAgentConfig, sourceOf } from "./source.ts";

const CHECK_EVERY_MS = 1000;
const PLOT_EVERY_MS = 200;

export const bridgeAgent: AgentKind<BridgeAgentConfig, TimetableContext> = {
  kind: "bridge",
  description: "[Joins](bridge.md) a network to other programs, by plain strings on a socket and on MQTT.",
  isBrain: true,
  absence: "Programs that use the bridge get no answer.",
  needs: () => ({ network: true }),
  asks: () => [TAP, PULSE, LEARN, PACE, SNAPSHOT_NETWORK],
  hears: () => [REPORTS],
  files: ({ config }) => typeof config === "string" ? [config] : [],
  onTwin: (config, { isLive }) => ({ ...config, unplugged: !isLive }),
  config: () =>
    z.strictObject({
      config: z.union([z.string().min(1), z.record(z.string(), z.unknown())], { error: "must be a file, or its keys" })
        .describe("A file in the thesis's syntax or YAML, or the same keys here. It is read again when it changes."),
      network: identifier.optional().describe("The network agent. Default: the site's first."),
      socketServer: z.record(z.string(), z.unknown()).optional().describe(
        "`host`, `port` or `allow`, in place of the config's.",
      ),
    }),

  async checkFiles(own, site) {
    const { collections, stimuli, bindings } = checkedConfig(await sourceOf(own, site));
    return [
      `${counted(collections.length, "collection")} of reports, ${counted(stimuli.length, "stimulus", "stimuli")} and ${
        counted(bindings.length, "binding")
      }`,
    ];
  },

  async start(own, context) {
    const { bus, clock, site } = context;
    const network = peerOf("network", own.network, context);
    const bridge = new Bridge(own, await clock.waitFor(sourceOf(own, site)), network, context);
    context.defer(() => bridge[Symbol.dispose]());
    await bridge.open();

    bus.subscribe(NETWORK, ({ dt_ms, populations }, { agent }) => {
      if (agent !== network) return;
      bridge.dt_ms = dt_ms;
      bridge.setParts("populations", populations.map(({ name }) => name));
    });
    bus.subscribe(WEIGHTS, ({ projections }, { agent }) => {
      if (agent === network) bridge.setParts("projections", projections.map(({ name }) => name));
    });
    bus.subscribe(REPORTS, (report, { agent }) => {
      if (agent === network) bridge.takeReport(report);
    });
    bus.subscribe(TONE, (tone) => void bridge.tell(stringsOf(tone), "voice"));
    bus.serve(SAY, async ({ text }) => {
      await bridge.hear(text.trim() || text, "mqtt");
      return {};
    });

    const file = typeof own.config === "string" ? resolve(site.folder, own.config) : site.source?.file;
    let lastStamp = await stampOf(file, clock);
    clock.every(CHECK_EVERY_MS, () => {
      bridge.renewTaps();
      stampOf(file, clock).then((stamp) => {
        if (stamp === lastStamp) return;
        lastStamp = stamp;
        bridge.tell(["RELOAD"], "bridge");
      });
    });
    clock.every(PLOT_EVERY_MS, () => bridge.publishPlots());
    context.report(() => bridge.figures());
  },
};

/** A text that changes when the file does. */
function stampOf(file: string | undefined, clock: Clock): Promise<string> {
  return clock.waitFor(Deno.stat(file ?? "").then(({ mtime, size }) => `${mtime?.getTime()} ${size}`, () => ""));
}
