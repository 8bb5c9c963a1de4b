import { resolve } from "node:path";
import { z } from "zod";
import { InputError, quote } from "../../../core/errors.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import type { TimetableContext } from "../../../mqtt/timetable.ts";
import { CONDITIONS, CONDUCT, COUPLING, PROGRESS, SIGHTING } from "../../../mqtt/topics/trials.ts";
import { peerOf } from "../pilot.ts";
import { Conductor } from "./conductor.ts";
import { readProtocol } from "./protocol.ts";
import { Rig } from "./rig.ts";

interface TrialsConfig {
  readonly protocols: readonly string[];
  /** No site key: on the twin the first protocol starts by itself, and on real tissue it never does. */
  readonly simulated?: boolean;
}

export const trialsAgent: AgentKind<TrialsConfig, TimetableContext> = {
  kind: "trials",
  description: "Runs [protocols](tissue.md#protocols) of trials on a robot and its tissue, and records them.",
  isBrain: true,
  absence: "The tissue is not stimulated, and its robot stands still.",
  hears: () => [SIGHTING, COUPLING],
  publishes: () => [CONDITIONS],
  files: ({ protocols }) => protocols,
  onTwin: (config) => ({ ...config, simulated: true }),
  config: () =>
    z.strictObject({
      protocols: z.array(z.string().min(1).max(500)).min(1).max(100).describe(
        "YAML files. Each is read when it is started.",
      ),
    }),

  checkFiles: ({ protocols }, { folder }) =>
    Promise.all(protocols.map(async (file) => {
      const { title, steps } = await readProtocol(resolve(folder, file));
      return `${file}: ${quote(title)}, in ${steps.length} steps`;
    })),

  async start({ protocols, simulated }, context) {
    const { bus, clock, site } = context;
    const peer = (kind: string): string => peerOf(kind, undefined, context);
    const rig = new Rig({
      robot: peer("robot"),
      tissue: peer("tissue"),
      overhead: peer("overhead"),
      interface: peer("interface"),
    }, context);
    let conductor: Conductor | undefined;
    const announce = (): void => bus.publish(PROGRESS, { protocols: [...protocols], run: conductor?.progress });
    const start = async (file: string): Promise<void> => {
      if (!protocols.includes(file)) {
        throw new InputError(`the site lists no protocol ${quote(file)}${suggestion(file, protocols)}`);
      }
      if (conductor && !conductor.isOver) throw new InputError("a run is under way; abandon it first");
      const protocol = await clock.waitFor(readProtocol(resolve(site.folder, file)));
      conductor = await Conductor.begin(protocol, rig, context, announce);
      conductor.resume();
    };
    conductor = await Conductor.restore(rig, context, announce);
    if (simulated && !conductor) await start(protocols[0]);
    announce();

    let last: Promise<unknown> = Promise.resolve();
    bus.serve(CONDUCT, ({ action, protocol = protocols[0] }) => {
      // One at a time, or two starts could both find no run.
      const done = last.then(async () => {
        if (action === "start") await start(protocol);
        else if (!conductor || conductor.isOver) throw new InputError("no run is under way");
        else if (action === "resume") conductor.resume();
        else await conductor.stop(action === "pause" ? "paused" : "abandoned");
        announce();
        return {};
      });
      last = done.catch(() => {});
      return done;
    });
  },
};
