import * as frame from "./ring_frame.ts";
import * as stimulator from "./stimulator_frame.ts";
import { CHECKSUM_AT, CONFIG_BYTES, CONFIG_FIELDS, CONFIG_VERSION, MAX_CUT_OUT_C } from "./tile_config.ts";

const C_FIELDS = { u8: "uint8_t $;", u16: "uint16_t $;", rgb: "uint8_t $[3];" };

/** The text of `layout.h`: the frame and config layouts for C, and the config of a tile that has none stored. */
export function layoutHeader(defaultConfig: Uint8Array): string {
  const constants = {
    CONFIG_VERSION,
    CONFIG_BYTES,
    CHECKSUM_AT,
    MAX_CUT_OUT_C,
    BEACON_BYTES: frame.frameBytes(0),
  };
  return [
    ...preamble("ring_frame.ts and tile_config.ts", constants),
    `#define BEACON_FRAME {${frame.beaconFrame().join(", ")}}`,
    `#define DEFAULT_CONFIG {${defaultConfig.join(", ")}}`,
    "typedef struct __attribute__((packed)) {",
    ...Object.entries(CONFIG_FIELDS).map(([name, type]) => `  ${C_FIELDS[type].replace("$", name)}`),
    "  uint32_t checksum;",
    "} config_fields_t;",
    "",
  ].join("\n");
}

/** The C header for the stimulator's firmware: the layout of its frames, and its limits. */
export function stimulatorHeader(limits: stimulator.Limits): string {
  const LIMIT = { rate_chz: stimulator.centihertz(limits.most_rate_hz), width_us: limits.most_width_us };
  return [...preamble("ring_frame.ts, stimulator_frame.ts and the site file", { ...stimulator, LIMIT }), ""].join("\n");
}

/** Defines the numbers among the frame's constants and these, and those within them. */
function preamble(sources: string, own: object): string[] {
  const constants = { ...frame, SYNC: { first: frame.SYNC[0], second: frame.SYNC[1] }, ...own };
  const defines = Object.entries(constants).flatMap(([name, value]): [string, unknown][] =>
    typeof value === "object" ? Object.entries(value).map(([key, each]) => [`${name}_${key}`, each]) : [[name, value]]
  ).filter(([, value]) => typeof value === "number");
  return [
    `// Generated from ${sources}.`,
    "#pragma once",
    "#include <stdint.h>",
    ...defines.map(([name, value]) => `#define ${name.toUpperCase()} ${value}`),
  ];
}
