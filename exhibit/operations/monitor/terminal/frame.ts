// One screenful of the monitor, as lines of text.
import { clamp } from "../../../../core/arithmetic.ts";
import { counted } from "../../../../core/counted.ts";
import { type Detail, remarkOf } from "../detail.ts";
import { COLUMNS, messageText, rateText, sizeText, timeText } from "../figures.ts";
import { type Row, rowOf } from "../outline.ts";
import { visible } from "../text.ts";
import { fit, styled, widthOf, wrapped } from "./cells.ts";
import { chart } from "./chart.ts";
import type { Controls, Scene } from "./controls.ts";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

const MIN_SIZE: Size = { columns: 40, rows: 12 };
const FIGURE_WIDTH = 8;
const KEYS = [
  "↑↓ move  ←→ fold  Enter enlarge  / filter  f flagged  Esc back  q quit",
  "[ ] older, newer  l live  Tab or n number to plot  p publish  c clear retained",
];

export function frame(controls: Controls, title: string, { columns, rows }: Size): string[] {
  if (columns < MIN_SIZE.columns || rows < MIN_SIZE.rows) return [fit("The window is too small. q quits.", columns)];
  const scene = controls.scene();
  const { detail } = scene;
  const isZoomed = controls.isZoomed && detail !== undefined;
  const head = [heading(controls, scene, title, columns), ...isZoomed ? [] : troubles(controls, columns, rows >> 3)];
  const foot = footing(controls, columns);
  const room = rows - head.length - foot.length;
  const close = isZoomed ? room : Math.floor(0.4 * room);
  const filled = (lines: string[], height: number): string[] =>
    Array.from({ length: height }, (_, i) => lines[i] ?? "");
  return [
    ...head,
    ...isZoomed ? [] : filled(tree(controls, scene, { columns, rows: room - close }), room - close),
    ...filled(detail ? closeUp(controls, detail, { columns, rows: close }) : [], close),
    ...foot,
  ];
}

function heading({ monitor, filter, flagged }: Controls, { total }: Scene, title: string, width: number): string {
  const parts = [
    title,
    counted(total.topics, "topic"),
    rateText(total.rate_hz),
    monitor.online && (monitor.findings.length > 0 ? counted(monitor.findings.length, "flag") : "no flags"),
    filter && `filter: ${filter}`,
    flagged && "flagged only",
  ];
  return styled("bold", fit(visible(parts.filter(Boolean).join(" · "), 1000), width));
}

function troubles({ monitor }: Controls, width: number, most: number): string[] {
  const { findings, objection } = monitor;
  const listed = findings.slice(0, findings.length > most ? Math.max(1, most - 1) : most);
  return [
    ...objection
      ? wrapped(visible(objection, 2 * width - 1), width).slice(0, 2).map((line) => styled("red", line))
      : [],
    ...listed.map((finding) => remarkOf(monitor, finding))
      .map(({ flag, topic, text }) => styled("yellow", fit(`${flag}  ${topic}  ${text}`, width))),
    ...findings.length > listed.length
      ? [styled("yellow", fit(`and ${findings.length - listed.length} more; f lists their topics`, width))]
      : [],
  ];
}

function footing({ prompt, notice }: Controls, width: number): string[] {
  if (prompt) {
    const typed = wrapped(`${prompt.label}: ${visible(prompt.text, Infinity)}█`, width).slice(-2);
    return [...typed, styled("dim", fit("Enter accepts  Esc cancels  Ctrl-U empties", width))];
  }
  if (notice === undefined) return KEYS.map((keys) => styled("dim", fit(keys, width)));
  const [first, second = ""] = wrapped(visible(notice.text, 2 * width), width);
  return [first, second].map((line) => styled(notice.isBad ? "red" : "green", line));
}

function tree(controls: Controls, { lines, cursor }: Scene, { columns, rows }: Size): string[] {
  const page = Math.max(1, rows - 1);
  const top = clamp(clamp(controls.top, cursor - page + 1, cursor), 0, Math.max(0, lines.length - page));
  controls.page = page;
  controls.top = top;
  const nameWidth = clamp(Math.floor(0.3 * columns), 22, 44);
  const shown = COLUMNS.slice(0, Math.floor((columns - nameWidth) / FIGURE_WIDTH));
  const table = (name: string, figures: string[], rest: string): string =>
    fit(
      `${fit(name, nameWidth)}${figures.map((text) => text.padStart(FIGURE_WIDTH)).join("")}  ${rest}`.trimEnd(),
      columns,
    );
  const draw = (row: Row, isChosen: boolean): string => {
    const name = `${"  ".repeat(row.depth)}${row.open === undefined ? " " : row.open ? "▾" : "▸"} ${row.name}`;
    const marks = [...row.flags, ...row.retained ? ["R"] : []].map((mark) => `[${mark}] `).join("");
    const rest = marks + (row.preview || (row.open === false ? counted(row.topics, "topic") : ""));
    const text = table(name, shown.map(({ text }) => text(row)), rest);
    return styled(isChosen ? "inverse" : row.flags.length > 0 ? "yellow" : undefined, text);
  };
  const empty = controls.filter || controls.flagged
    ? "No topic matches. Esc shows all."
    : "Nothing has been heard yet.";
  return [
    styled("dim", table("Topic", shown.map(({ title }) => title), "Payload")),
    ...lines.length === 0
      ? [empty]
      : lines.slice(top, top + page).map((line, i) => draw(rowOf(line), top + i === cursor)),
  ];
}

function closeUp(controls: Controls, detail: Detail, { columns, rows }: Size): string[] {
  const { topic, about, remarks, shown, plot, history } = detail;
  const name = fit(`── ${topic} `, Math.min(columns, widthOf(topic) + 4));
  const head = [
    styled("cyan", name + "─".repeat(columns - widthOf(name))),
    ...about && controls.isZoomed ? wrapped(about, columns).map((line) => styled("dim", line)) : [],
    ...remarks.flatMap(({ text }) => wrapped(text, columns).slice(0, 2)).map((line) => styled("yellow", line)),
  ];
  if (shown === undefined) return head;
  const state = controls.focus.message === undefined ? "live" : "held";
  head.push(styled("dim", fit(`${messageText(shown)} · ${state}`, columns)));
  if (shown.fault && remarks.length === 0) head.push(styled("yellow", fit(shown.fault, columns)));

  const height = Math.max(0, rows - head.length);
  const left = Math.floor(columns / 2);
  const right = Math.ceil(columns / 2) - 2;
  const hasSide = plot !== undefined || (controls.isZoomed && shown.form !== "bytes");
  const payload = shown.lines.flatMap((line) => wrapped(line, hasSide ? left : columns));
  controls.scroll = clamp(controls.scroll, 0, Math.max(0, payload.length - height));
  if (controls.isZoomed) controls.page = Math.max(1, height);
  const side = plot ? chart(plot, right, controls.isZoomed ? height >> 1 : height).map((it) => styled("cyan", it)) : [];
  const listed = controls.isZoomed ? height - side.length : 0;
  const from = clamp(history.findIndex(({ number }) => number === shown.number) - (listed >> 1), 0, history.length);
  for (const { number, at_ms, size, preview } of history.slice(from, from + listed)) {
    const text = fit(`${timeText(at_ms)} ${sizeText(size).padStart(7)}  ${preview}`, right);
    side.push(styled(number === shown.number ? "inverse" : undefined, text));
  }
  const body = Array.from({ length: height }, (_, i) => {
    const line = payload[controls.scroll + i] ?? "";
    return hasSide ? `${fit(line, left)}  ${side[i] ?? ""}` : line;
  });
  return [...head, ...body];
}
