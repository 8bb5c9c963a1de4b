import { printable } from "../../../core/errors.ts";
import { UPTIME, type UptimeDay } from "../../../mqtt/topics/watch.ts";
import { span } from "../../console/page/wording.ts";
import { localTime } from "../../operations/hours/calendar.ts";
import { ALERT, isHomie } from "../address.ts";
import { type Figure, table } from "./page.ts";
import type { Conclude, Survey } from "./survey.ts";

const LIMITS = { rows: 500, characters: 500 };

/** Something that comes and goes: an alert, or an agent's absence. Its times are of recorded time. */
interface Trouble {
  readonly first_s: number;
  times: number;
  total_s: number;
  since_s?: number;
  text: string;
}

/** A trouble as the report lists it. */
type Row = { name: string; first: string; times: number; total_s: number; text: string };

/** Uptime, agents that were away, and alerts. */
export function upkeep(survey: Survey): Conclude {
  const alerts = new Map<string, Trouble>();
  const absences = new Map<string, Trouble>();
  const agents = new Set<string>();
  const days = new Map<string, UptimeDay>();
  const firstDay = survey.dayAt(0);
  survey.on(
    UPTIME,
    (record) => record.days.filter(({ day }) => day >= firstDay).forEach((day) => days.set(day.day, day)),
  );
  const end = (trouble?: Trouble): void => {
    if (trouble?.since_s === undefined) return;
    trouble.total_s += survey.recorded_s - trouble.since_s;
    trouble.since_s = undefined;
  };
  survey.onAny(({ address, payload }, t_s) => {
    if (!isHomie(address)) return;
    const text = printable(new TextDecoder().decode(payload.subarray(0, LIMITS.characters)));
    const isAlert = address.channel === ALERT;
    const [troubles, name] = isAlert ? [alerts, `${address.agent}/${address.detail}`] : [absences, address.agent];
    if (text === "" || (!isAlert && text === "ready")) {
      if (!isAlert && agents.size < LIMITS.rows) agents.add(name);
      return end(troubles.get(name));
    }
    // An agent's first start is no absence.
    if (!isAlert && text === "init" && !agents.has(name)) return;
    if (!troubles.has(name) && troubles.size < LIMITS.rows) {
      troubles.set(name, { first_s: t_s, times: 0, total_s: 0, text });
    }
    const trouble = troubles.get(name);
    if (trouble === undefined) return;
    if (trouble.since_s === undefined) trouble.times++;
    trouble.since_s ??= survey.recorded_s;
    trouble.text = text;
  });

  return () => {
    const { time_zone } = survey.recording.about;
    const listed = (troubles: Map<string, Trouble>): Row[] =>
      Array.from(troubles, ([name, trouble]) => {
        end(trouble);
        const { first_s, times, total_s, text } = trouble;
        return {
          name,
          first: localTime(survey.span.from_ms + 1000 * first_s, time_zone),
          times,
          total_s: Math.round(total_s),
          text,
        };
      }).sort((a, b) => b.total_s - a.total_s);
    // A host that is stopped takes its recorder with it, which hears the others' goodbyes.
    const away = listed(absences).filter(({ text, total_s }) => text !== "disconnected" || total_s > 0);
    const raised = listed(alerts);
    const due = [...days.values()].filter(({ due_s }) => due_s > 0);
    const figures = [uptimeFigure(due, away, agents.size), alertsFigure(raised)];
    return { figures, facts: { uptime: due, absences: away, alerts: raised } };
  };
}

function uptimeFigure(due: UptimeDay[], away: Row[], agents: number): Figure {
  return {
    title: "Uptime",
    caption: (due.length > 0 ? "As the watch counted each whole day, up to the recording's last minute. " : "") +
      (away.length > 0
        ? "Absences are those in the recording."
        : `None of the ${agents} agents was away in the recording.`),
    plots: [
      ...due.length === 0 ? [] : [table(
        ["Day", "Due to be open", "Working", "With an alert"],
        due.map(({ day, due_s, working_s, alerted_s }) => [
          day,
          span(Math.round(due_s)),
          `${(Math.floor(1000 * working_s / due_s + 1e-6) / 10).toFixed(1)} %`,
          span(Math.round(alerted_s)),
        ]),
      )],
      ...away.length === 0 ? [] : [table(
        ["Agent", "First away", "Times", "In all"],
        away.map(({ name, first, times, total_s }) => [name, first, times, span(total_s)]),
      )],
    ],
  };
}

function alertsFigure(raised: Row[]): Figure {
  return {
    title: "Alerts",
    caption: raised.length > 0 ? "Those that stood longest come first." : "There were none.",
    plots: raised.length === 0 ? [] : [table(
      ["Alert", "First", "Times", "In all", "Last text"],
      raised.map(({ name, first, times, total_s, text }) => [name, first, times, span(total_s), text]),
    )],
  };
}
