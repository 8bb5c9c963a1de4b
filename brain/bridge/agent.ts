import { resolve } from "node:path";
import { z } from "zod";
import { counted } from "../../core/counted.ts";
import { causeOf, Failure, InputError } from "../../core/errors.ts";
import { isRecord, YamlSource } from "../../core/yaml_source.ts";
import type { AgentKind, SiteFacts } from "../../mqtt/agent.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { identifier } from "../../mqtt/topic.ts";
import { PLOTS, SAID, SAY, SWITCHBOARD } from "../../mqtt/topics/bridge.ts";
import { LEARN, NETWORK, PACE, PULSE, REPORTS, SNAPSHOT_NETWORK, TAP, WEIGHTS } from "../../mqtt/topics/network.ts";
import { stringsOf, TONE } from "../../mqtt/topics/speech.ts";
import { peerOf } from "../robot/pilot.ts";
import type { ServerConfig } from "./config.ts";
import { Inputs } from "./inputs.ts";
import { Names, type Parts } from "./names.ts";
import { checkedConfig, readSource, type Source } from "./read.ts";
import { Server } from "./server.ts";
import { Switchboard } from "./switchboard.ts";

export interface BridgeAgentConfig {
  readonly config: string | Record<string, unknown>;
  readonly network?: string;
  readonly socketServer?: Record<string, unknown>;
  /** No site key: a run in virtual time opens no socket. */
  readonly unplugged?: boolean;
}

const CHECK_EVERY_MS = 1000;
const PLOT_EVERY_MS = 200;
/** A large network takes a while to save. */
const SAVE_TIMEOUT_MS = 60_000;

/** `id` is given to read a config that stands in the site file afresh. */
export async function sourceOf(
  { config, socketServer }: BridgeAgentConfig,
  site: SiteFacts,
  id?: string,
): Promise<Source> {
  let source: Source;
  if (typeof config === "string") source = await readSource(resolve(site.folder, config));
  else {
    const file = id && site.source ? await YamlSource.read(site.source.file) : undefined;
    const agent = isRecord(file?.data.agents) ? file.data.agents[id!] : undefined;
    const written = isRecord(agent) ? agent.config : undefined;
    source = file && isRecord(written)
      ? {
        data: written,
        file: file.file,
        problem: (path, message) => file.problem(["agents", id!, "config", ...path], message),
      }
      : { data: config, problem: (path, message) => ({ key: ["config", ...path].join("."), message }) };
  }
  if (socketServer === undefined || Object.keys(source.data).length === 0) return source;
  const data = { ...source.data, socketServer: { ...source.data.socketServer as object, ...socketServer } };
  return { data, file: source.file, problem: (path, message) => source.problem(path, message) };
}

export const bridgeAgent: AgentKind<BridgeAgentConfig, TimetableContext> = {
  kind: "bridge",
  description: "[Joins](bridge.md) a network to other programs, by plain strings on a socket and on MQTT.",
  isBrain: true,
  absence: "Programs that use the bridge get no answer.",
  needs: () => ({ network: true }),
  asks: () => [TAP, PULSE, LEARN, PACE, SNAPSHOT_NETWORK],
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
    const { id, bus, clock, site, alerts, log } = context;
    const network = peerOf("network", own.network, context);
    let source = await clock.waitFor(sourceOf(own, site));
    let config = checkedConfig(source);
    let tick = 0;
    let dt_ms = 1;
    let strings = 0;
    let server: Server | undefined;
    let wired: { names: Names; inputs: Inputs } | undefined;
    const parts: { -readonly [Key in keyof Parts]?: Parts[Key] } = {};

    const timetable = new Timetable(context);
    let shown = "";
    const show = (): void => {
      const { keys, prompt } = board.touchpad;
      const state = { address: server?.address, keys, prompt, tabs: wired?.inputs.tabs ?? [] };
      if (shown !== (shown = JSON.stringify(state))) bus.publish(SWITCHBOARD, state);
    };
    const board: Switchboard = new Switchboard(config, {
      names() {
        if (wired) return wired.names;
        throw new Failure(`the network ${network} is not running, or does not fit the config`);
      },
      announce(text, from, isControl) {
        const isOutput = !isControl && ["network", "bridge"].includes(from);
        if (isOutput && !timetable.isOpen) return;
        strings++;
        server?.send(text, from, isOutput);
        bus.publish(SAID, { text, from });
      },
      pulse: (pulses) => bus.request(PULSE, network, { pulses }),
      learn: (request) => bus.request(LEARN, network, request),
      keep: (action, name) => bus.request(SNAPSHOT_NETWORK, network, { action, name }, { timeout_ms: SAVE_TIMEOUT_MS }),
      pace: (speed) => bus.request(PACE, network, { speed }),
      reload: () => inTurn(async () => adopt(await clock.waitFor(sourceOf(own, site, id)))),
    });
    const hear = (text: string, from: string): Promise<boolean> => {
      const done = board.hear(text, from).finally(show);
      show();
      return done;
    };
    /** For strings that have nobody to answer to. */
    const tell = (texts: readonly string[], from: string): void => {
      (async () => {
        for (const text of texts) await hear(text, from).catch((error) => log.warn(`${text}: ${causeOf(error)}`));
      })();
    };

    const plugIn = async (wanted: ServerConfig): Promise<void> => {
      if (own.unplugged) return;
      if (server?.config.host === wanted.host && server.config.port === wanted.port) {
        return void (server.config = wanted);
      }
      const last = server;
      server = await clock.waitFor(Server.open(wanted, hear, context));
      last?.[Symbol.dispose]();
    };
    const tap = (): Promise<unknown> => bus.request(TAP, network, { by: id, taps: wired!.inputs.taps });
    /** If anything is wrong with it, it rejects, and the last config stays. */
    const adopt = async (fresh: Source): Promise<void> => {
      const whole = parts.populations && parts.projections && parts as Parts;
      const checked = checkedConfig(fresh, whole);
      await plugIn(checked.server);
      board.reconfigure(config = checked);
      source = fresh;
      const names = whole && new Names(whole, config.connections);
      wired = names && { names, inputs: new Inputs(config, names) };
      if (wired) await tap();
      alerts.clear("config");
      show();
    };
    let turn: Promise<unknown> = Promise.resolve();
    const inTurn = (work: () => Promise<void>): Promise<void> => {
      const done = turn.then(work);
      turn = done.catch((error) => {
        if (!(error instanceof InputError || error instanceof Failure)) return context.fail(error);
        alerts.raise(
          "config",
          `The bridge's config cannot be used: ${causeOf(error)}. Any earlier one stays. Mend the file.`,
        );
      });
      return done;
    };
    await plugIn(config.server);
    context.defer(() => server?.[Symbol.dispose]());
    show();

    const learn = (key: keyof Parts, names: string[]): void => {
      if (`${parts[key]}` === `${names}` && parts[key]) return;
      parts[key] = names;
      inTurn(() => adopt(source));
    };
    bus.subscribe(
      NETWORK,
      (state, { agent }) =>
        agent === network && (dt_ms = state.dt_ms, learn("populations", state.populations.map(({ name }) => name))),
    );
    bus.subscribe(
      WEIGHTS,
      (state, { agent }) => agent === network && learn("projections", state.projections.map(({ name }) => name)),
    );
    bus.subscribe(REPORTS, (report, { agent }) => {
      if (agent !== network) return;
      tick = report.from_step + report.steps;
      wired?.inputs.take(report, {
        decided: (text) => tell([text], "network"),
        measured(text) {
          if (timetable.isOpen) server?.send(text, "network", true);
        },
      });
      tell(board.touchpad.advance(report.steps), "bridge");
      server?.beat(report.from_step, tick, dt_ms);
    });
    bus.subscribe(TONE, (tone) => tell(stringsOf(tone), "voice"));
    bus.serve(SAY, async ({ text }) => (await hear(text.trim() || text, "mqtt"), {}));

    const file = typeof own.config === "string" ? resolve(site.folder, own.config) : site.source?.file;
    const stamp = (): Promise<string> =>
      clock.waitFor(Deno.stat(file ?? "").then(({ mtime, size }) => `${mtime?.getTime()} ${size}`, () => ""));
    let stamped = await stamp();
    clock.every(CHECK_EVERY_MS, () => {
      if (wired) tap().catch(() => {});
      stamp().then((now) => stamped !== (stamped = now) && tell(["RELOAD"], "bridge"));
    });
    clock.every(
      PLOT_EVERY_MS,
      () => wired?.inputs.tabs.length && bus.publish(PLOTS, { tick, plots: wired.inputs.plots }),
    );
    context.report(() => [
      { name: "strings", label: "Strings", value: strings },
      { name: "clients", label: "Clients", value: server?.clients ?? 0 },
      { name: "cut_off", label: "Clients refused or cut off", value: server?.dropped ?? 0 },
    ]);
  },
};
