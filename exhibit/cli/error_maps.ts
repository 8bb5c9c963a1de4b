import type { ErrorMap } from "../../mqtt/topics/wizard.ts";

const SHADES = [[15, "·"], [33, "░"], [66, "▒"], [150, "▓"], [Infinity, "█"]] as const;

/** Maps of the floor, side by side. A character is twice as tall as it is wide, so every other row is drawn. */
export function mapLines(maps: readonly ErrorMap[]): string[] {
  if (maps.length === 0) return [];
  const drawings = maps.map(({ label, columns, errors_cm }) => {
    const cells = errors_cm.map((error) => error === null ? " " : SHADES.find(([most]) => error <= most)![1]);
    const rows = Array.from(
      { length: Math.ceil(cells.length / columns / 2) },
      (_, row) => cells.slice(2 * row * columns, (2 * row + 1) * columns).join(""),
    );
    return [label.padEnd(columns), ...rows];
  });
  const key = SHADES.map(([most, shade]) => `${shade} ${most < Infinity ? `to ${most} cm` : "more"}`).join("  ");
  return [
    "",
    ...drawings[0].map((_, row) => `  ${drawings.map((drawing) => drawing[row]).join("    ")}`),
    `  ${key}`,
    "",
  ];
}
