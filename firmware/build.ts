import { join } from "node:path";
import { layoutHeader, stimulatorHeader } from "./layout_header.ts";
import type { Limits } from "./stimulator_frame.ts";
import { runTool } from "./toolchain.ts";

export const TILE_SOURCES: string = join(import.meta.dirname!, "tile");
/** The files that know nothing of the board. */
export const CORE_FILES: readonly string[] = ["tile.c", "ring.c", "reflex.c", "config.c"];
export const C_FLAGS: readonly string[] = ["-std=gnu11", "-Wall", "-Wextra", "-Werror"];

export const BOARD = { part: "atmega328p", clock_hz: 16_000_000, flash_bytes: 32_768, ram_bytes: 2048 } as const;

export interface Image {
  /** Intel HEX. */
  readonly hex: string;
  /** With symbols, for a debugger. */
  readonly elf: Uint8Array;
  readonly flash_bytes: number;
  /** The RAM that the image uses, without the stack. */
  readonly ram_bytes: number;
}

/** Compiles the tile's firmware. `defaultConfig` is what it does until it has been sent a config. */
export function buildTile(defaultConfig: Uint8Array): Promise<Image> {
  return compile(TILE_SOURCES, CORE_FILES, layoutHeader(defaultConfig));
}

/** The limits are part of the image, so that nothing on the link can raise them. */
export function buildStimulator(limits: Limits): Promise<Image> {
  return compile(join(import.meta.dirname!, "stimulator"), ["stimulator.c"], stimulatorHeader(limits));
}

async function compile(from: string, core: readonly string[], layout: string): Promise<Image> {
  const folder = await Deno.makeTempDir({ prefix: "innervate-firmware-" });
  try {
    await Deno.writeTextFile(join(folder, "layout.h"), layout);
    const sources = [...core, `${BOARD.part}.c`].map((name) => join(from, name));
    const target = [`-mmcu=${BOARD.part}`, `-DF_CPU=${BOARD.clock_hz}UL`];
    await runTool("avr-gcc", [...C_FLAGS, ...target, "-O2", "-flto", "-I.", ...sources, "-o", "image.elf"], folder);
    await runTool("avr-objcopy", ["-O", "ihex", "-j", ".text", "-j", ".data", "image.elf", "image.hex"], folder);
    const sizes = await runTool("avr-size", ["--format=berkeley", "image.elf"], folder);
    const [text, data, bss] = sizes.split("\n")[1].trim().split(/\s+/).map(Number);
    return {
      hex: await Deno.readTextFile(join(folder, "image.hex")),
      elf: await Deno.readFile(join(folder, "image.elf")),
      flash_bytes: text + data,
      ram_bytes: data + bss,
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
