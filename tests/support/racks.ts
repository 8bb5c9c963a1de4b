import fs from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { RealClock } from "../../core/clock.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { keysOf } from "../../exhibit/operations/deploy/keys.ts";
import { accessList, mosquittoConfig, passwordFile } from "../../exhibit/operations/deploy/mosquitto.ts";
import { brokerAccess } from "../../exhibit/site/broker_access.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import type { Site } from "../../exhibit/site/site.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { HOST, type HostState } from "../../mqtt/topics/hosts.ts";
import { IS_FULL, ROOT } from "../needs.ts";
import { probe } from "./probe.ts";
import { freePort } from "./waiting.ts";

// deno-lint-ignore no-explicit-any
type Written = any;
type Amend = (written: Written) => void;

/** Rewrites the site file in a folder. */
export function amendSite(folder: string, amend: Amend) {
  const file = join(folder, "site.yaml");
  const written = JSON.parse(JSON.stringify(parse(fs.readFileSync(file, "utf8"), { merge: true })));
  amend(written);
  fs.writeFileSync(file, stringify(written));
  return loadSite(folder, KINDS);
}

/** A copy of `ada`, always open, with Mosquitto on a third host, `hub`. */
export function adaOnThreeHosts(folder: string, amend: Amend = () => {}) {
  fs.cpSync(join(ROOT, "exhibit/sites/ada"), folder, { recursive: true });
  return amendSite(folder, (ada) => {
    ada.broker = { url: `mqtts://127.0.0.1:${freePort()}`, mosquitto_on: "hub" };
    ada.hosts = { edge: {}, brain: {}, hub: {} };
    ada.agents.console.port = 0;
    if (ada.agents.hours) ada.agents.hours.always_open = true;
    amend(ada);
  });
}

/** Leaves of `ada` its twin, some agents, and a floor of 80 tiles with two fingers. The full form leaves it whole. */
export function pare(ada: Written, kept: string[]) {
  if (IS_FULL) return;
  ada.agents = Object.fromEntries(["twin", ...kept].map((id) => [id, ada.agents[id]]));
  ada.floor = { shape: "hexagon", grid: { columns: 10, rows: 8, pitch_m: 0.66 }, entrance: 40, exit: 49 };
  ada.agents.floor.rings = { a: { link: "twin", tiles: "0..39" }, b: { link: "twin", tiles: "40..79" } };
  const { universes, fingers } = ada.agents.lights;
  ada.agents.lights = {
    host: "edge",
    universes: { fingers: universes.fingers },
    fingers: { "finger-8": fingers["finger-8"], "finger-13": fingers["finger-13"] },
  };
}

/** Puts in the site's own folder what `deploy` would give the broker's host. Returns Mosquitto's config. */
export async function equipMosquitto(site: Site) {
  const keys = await keysOf(site);
  const files = {
    "broker.crt": keys.mosquitto!.cert,
    "broker.key": keys.mosquitto!.key,
    passwords: passwordFile(keys),
    access: accessList(site),
    "mosquitto.conf": mosquittoConfig(site),
  };
  const path = (name: string) => join(site.folder, "secrets", name);
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path(name), text, { mode: 0o600 });
  return path("mosquitto.conf");
}

export async function connectAs(site: Site, user: string) {
  const { address, credentials } = await brokerAccess(site, user);
  return overMqtt(address, new RealClock(), credentials);
}

/** A probe with the operator's login, which knows what every supervisor last said. */
export async function operatorOf(site: Site) {
  const connect = await connectAs(site, "operator");
  const operator = await probe("operator", { connect, clock: new RealClock(), site, timekeeper: site.timekeeper });
  const hosts = new Map<string, HostState>();
  operator.bus.subscribe(HOST, (state) => hosts.set(state.host, state));
  const process = (host: string, name: string) => hosts.get(host)?.processes.find((each) => each.name === name);
  return { ...operator, ...operator.watch(), hosts, process };
}

/** Does nothing to a process that has gone. */
export function signal(pid: number | undefined, name: Deno.Signal) {
  try {
    if (pid) Deno.kill(pid, name);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

export function isAlive(pid: number) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
