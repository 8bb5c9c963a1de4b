import { startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { until } from "../../support/waiting.ts";

export const NOBODY = ["--set", "agents.twin.group_size=0"];
export const ALL_RUNNING = /^([1-9]\d*) of \1 agents running$/;

/** Runs `innervate` until it has said where its console and its broker are. */
export async function serve(args: string[], env: Record<string, string> = {}) {
  const run = startInnervate([...args, "--for", "10min", "--json"], { env });
  const { url, broker } = await run.ready();
  return { ...run, url: url as string, port: Number(new URL(url).port), mqttPort: Number(new URL(broker).port) };
}

export function demo(site: string, ...args: string[]) {
  const unless = (flags: string[], defaultValue: string[]) =>
    flags.some((flag) => args.includes(flag)) ? [] : defaultValue;
  const ports = [...unless(["--port"], ["--port", "0"]), ...unless(["--broker"], ["--mqtt-port", "0"])];
  return serve(["demo", site, ...ports, ...args]);
}

/** An agent on a demo's bus, to publish what the room's mind would. */
export async function mindOf({ mqttPort }: { mqttPort: number }, name: string) {
  const mind = await probe("mind", { ...onPort(mqttPort), site: { name, folder: "." } });
  await until("the broker", () => mind.bus.online);
  return mind;
}
