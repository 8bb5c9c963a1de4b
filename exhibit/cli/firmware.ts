import { join } from "node:path";
import { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { FolderStore } from "../../core/store.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { chainsOf } from "../../edge/floor/config.ts";
import { tileSettings } from "../../edge/floor/tile_reflexes.ts";
import { CALIBRATION_FORMAT, misfit, wire } from "../../edge/floor/wiring.ts";
import { tissueAgent } from "../../edge/tissue/agent.ts";
import { BOARD, buildStimulator, buildTile } from "../../firmware/build.ts";
import { flashTile, type Programmer } from "../../firmware/flash.ts";
import { compileReflexes } from "../../firmware/reflexes.ts";
import { checksumAt, CONFIG_VERSION } from "../../firmware/tile_config.ts";
import { KINDS } from "../components/kinds.ts";
import { loadSite } from "../site/load.ts";
import { agentsOf } from "../site/site.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { FIRMWARE_CONFIGS, FIRMWARE_IMAGE, FIRMWARE_SIZES } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

interface BuildOptions {
  out: string;
  state?: string;
  set?: string[];
}

export function firmwareCommand(terminal: Terminal): Command {
  const firmware = new Command("firmware")
    .addHelpText("after", flags.example("firmware build ada --out build"));
  firmware.command("build")
    .description("compile a .hex image for each floor agent's tiles and each stimulator, and list their configs")
    .argument("<site>", flags.SITE_HELP)
    .requiredOption("--out <dir>", "where to write AGENT.hex, AGENT.configs.json and sizes.txt", flags.path)
    .option("--state <dir>", "a state folder whose calibration goes into the listed configs", flags.path)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("firmware build ada --out build"))
    .action((reference: string, options: BuildOptions) => build(reference, options, terminal));
  firmware.command("flash")
    .description("write an image to one board, with avrdude")
    .argument("<hex>", "an image from firmware build")
    .option("--port <device>", "the board's serial port; needed for the arduino programmer", flags.path)
    .option("--programmer <name>", "as avrdude names it, such as usbasp", "arduino")
    .option("--baud <number>", "the bootloader's speed (default: 115200; an old Nano's is 57600)", flags.wholeNumber)
    .addHelpText("after", flags.example("firmware flash build/floor.hex --port /dev/ttyUSB0"))
    .action(async (file: string, options: Programmer) => {
      if (options.programmer === "arduino" && !options.port) {
        throw new InputError("say where the board is, with --port");
      }
      terminal.note(`Flashing ${file}...`);
      const { bytes } = await flashTile(file, options);
      terminal.result({ file, bytes }, `Wrote and verified ${bytes} bytes.`);
    });
  return firmware;
}

async function build(reference: string, { out, state, set }: BuildOptions, terminal: Terminal): Promise<void> {
  const site = await loadSite(reference, KINDS, set);
  const agents = agentsOf(site, floorAgent).filter(({ config }) => Object.keys(config.rings).length > 0);
  const stimulators = agentsOf(site, tissueAgent);
  if (agents.length + stimulators.length === 0) {
    throw new InputError(`${site.name} has no rings and no stimulator, and only those run this firmware`);
  }
  const outputs = new Map([...agents, ...stimulators].map(({ id }) => [id, {
    image: new Output(join(out, `${id}.hex`), FIRMWARE_IMAGE),
    configs: new Output(join(out, `${id}.configs.json`), FIRMWARE_CONFIGS),
  }]));
  const sizes = new Output(join(out, "sizes.txt"), FIRMWARE_SIZES);
  const images = [];
  for (const { id, config } of agents) {
    const chains = chainsOf(config);
    const floor = site.floor!;
    const calibration = state
      ? await new FolderStore(join(state, id), terminal.note.bind(terminal)).load(CALIBRATION_FORMAT)
      : undefined;
    const problem = state && (calibration ? misfit(calibration, chains, floor) : "there is none");
    if (problem) throw new InputError({ file: join(state, id), message: `cannot use its calibration: ${problem}` });
    const tiles = wire(chains, floor, await tileSettings(config, floor, site.folder), calibration).flat()
      .filter(({ chain }) => chain.key === "rings")
      .map(({ name, chain, position, config }) => (
        { tile: name, ring: chain.name, position, checksum: checksumAt(config), bytes: config.toHex() }
      ));

    terminal.note(`Compiling for ${id}...`);
    const { hex, flash_bytes, ram_bytes } = await buildTile(compileReflexes(config.reflexes));
    const { image, configs } = outputs.get(id)!;
    await image.write([hex]);
    await configs.write([`${JSON.stringify({ version: CONFIG_VERSION, tiles }, null, 2)}\n`]);
    images.push({ agent: id, file: image.path, configs: configs.path, tiles: tiles.length, flash_bytes, ram_bytes });
  }
  for (const { id, config: { stimulator: { most_rate_hz, most_width_us } } } of stimulators) {
    terminal.note(`Compiling for ${id}...`);
    const { hex, flash_bytes, ram_bytes } = await buildStimulator({ most_rate_hz, most_width_us });
    const { image, configs } = outputs.get(id)!;
    await image.write([hex]);
    await configs.write([`${JSON.stringify({ version: 1, most_rate_hz, most_width_us }, null, 2)}\n`]);
    images.push({ agent: id, file: image.path, configs: configs.path, flash_bytes, ram_bytes });
  }
  const report = images.map(({ file, tiles, flash_bytes, ram_bytes }) =>
    `${file}, for ${
      tiles ? `${tiles} tiles` : "a stimulator"
    }: ${flash_bytes} of ${BOARD.flash_bytes} bytes of flash; ` +
    `${ram_bytes} of ${BOARD.ram_bytes} bytes of RAM, without the stack`
  ).join("\n");
  await sizes.write([`${report}\n`]);
  terminal.result({ images }, report);
}
