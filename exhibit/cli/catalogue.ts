import type { Command } from "commander";
import type { Terminal } from "./terminal.ts";

/** Every command, in the order of the help. `NAME.ts` exports `NAMECommand`. */
export const COMMANDS: Readonly<Record<string, string>> = {
  demo: "run a site on its twin, with a broker and the console",
  init: "start DIR/site.yaml from another site, with a JSON Schema and types for your editor",
  check: "list everything that is wrong with a site file",
  up: "run one host's agents, each in its own process, and start again any that dies or hangs",
  release: "pack this Innervate, Deno and all dependencies into one archive, for a rack with no internet",
  deploy: "put a site on all its hosts, and roll them all back unless it is then healthy",
  rollback: "put every host back on the release and site file that it ran before; its state stays",
  doctor: "check this PC as one of a site's hosts: devices, permissions, GPU, disk, broker and clock",
  hours: "list a site's opening hours day by day, or open or close the running site against them",
  adopt: "give a renamed agent of a running site the calibration and learning of its old name",
  rehearse: "run a site on its twin in virtual time, as fast as it will go",
  monitor: "watch the topics on any MQTT broker, and see what is wrong with a site's",
  record: "keep a running site's messages in MCAP files",
  replay: "play recordings to the console or a broker, or run their sensors through the brain again",
  export: "turn recordings into CSV tables, one for each channel",
  report: "write one HTML page about recordings: visitors, maps, the timeline, learning, uptime and alerts",
  track: "run the live tracker on recorded tile loads or laser scans",
  fixture: "show what each mode of a fixture definition can do, or import a rig from an MVR file",
  hear: "list the sounds in a recording, and with the microphones' positions, where they were",
  teach: "teach a keyword or another short sound, from a few recordings of it",
  emotion: "tell the tone of a voice, and train and judge classifiers for it",
  spikes: "find the spikes in an electrode recording, as the tissue agent would",
  trials: "analyse a run of a protocol: figural distances, stability, and the linear brain that fits each set",
  simulate: "run a spiking network as fast as it will go",
  run: 'run a TypeScript file that imports the models from "innervate"',
  bridge: "run a network behind a plain-text bridge, with the touchpad in this terminal and plots in the console",
  bot: "play the neurobot site's bot in a GameBots game, with the console",
  observe: "watch and measure a player in a GameBots game, with the console",
  experiment: "repeat a published experiment on the twin, and write a report with plots",
  calibrate: "go through a calibration wizard on a running site; the console has the same ones",
  firmware: "build and flash the firmware of tiles and stimulators",
};

/** Those that are in another's file. */
const FILES: Readonly<Record<string, string>> = { rollback: "deploy", bot: "gamebots", observe: "gamebots" };

/** The path is worked out as it runs, since Deno reads ahead through every import whose path is written out. */
export async function loadCommand(name: string, terminal: Terminal): Promise<Command> {
  const file = await import(import.meta.resolve(`./${FILES[name] ?? name}.ts`));
  return file[`${name}Command`](terminal);
}
