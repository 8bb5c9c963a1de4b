import { resolve } from "node:path";
import type { AgentKind } from "../../mqtt/agent.ts";
import { READINGS } from "../../mqtt/topics/floor.ts";
import type { HostContext } from "../site/site.ts";
import { type RecorderConfig, recorderConfig } from "./config.ts";
import { expireRecordings, recordInFolder } from "./rotation.ts";

export const recorderAgent: AgentKind<RecorderConfig, HostContext> = {
  kind: "recorder",
  description: "[Records](recording.md) the site's topics in MCAP files.",
  needsWholeSite: true,
  needs: ({ folder }) => ({ writes: [folder] }),
  asks: () => [READINGS],
  // Simulated visitors do not belong among the site's own recordings, whose quota would delete real ones for them.
  onTwin: () => undefined,
  config: () => recorderConfig,

  expire(config, context) {
    const { name, folder } = context.site;
    return expireRecordings({ ...config, folder: resolve(folder, config.folder) }, name, context);
  },

  async start(config, context) {
    const { site, alerts } = context;
    const recorder = await recordInFolder({ ...config, folder: resolve(site.folder, config.folder) }, (failure) => {
      if (failure === undefined) return alerts.clear("cannot-record");
      const effect = "Visitors notice nothing. Check that PC's disk, or lower quota_mb.";
      alerts.raise(
        "cannot-record",
        `Nothing is being recorded: ${failure.message.replace(/ \S+\.mcap/, "")}. ${effect}`,
      );
    }, context);
    context.defer(() => recorder[Symbol.asyncDispose]() as Promise<void>);
    context.report(() => [{ name: "messages", label: "Messages recorded", value: recorder.messages }]);
  },
};
