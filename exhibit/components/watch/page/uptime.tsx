import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import type { UptimeDay } from "../../../../mqtt/topics/watch.ts";
import { useFeed } from "../../../console/page/live.ts";
import { figure, span, UNKNOWN } from "../../../console/page/wording.ts";
import { dayInWords } from "./dates.ts";

const DRAWN_DAYS = 60;
const PERIODS = [["Today", 1], ["7 days", 7], ["30 days", 30]] as const;
/** The least share of a day's opening hours that must have worked, for each colour. */
const TONES = [[0.999, "good"], [0.98, "warn"], [0, "bad"]] as const;

export function Uptime(): VNode {
  const days = useFeed("uptime")?.days;
  return (
    <section class="uptime" aria-labelledby="uptime-title">
      <h2 id="uptime-title">Uptime</h2>
      <div class="card">{days?.length ? <Record days={days} /> : <p>No word from the watch.</p>}</div>
    </section>
  );
}

function Record({ days }: { days: readonly UptimeDay[] }): VNode {
  const drawn = days.slice(-DRAWN_DAYS);
  return (
    <>
      <p class="lead">
        <strong id="uptime">{percent(days)}</strong> <span>of opening hours, over {counted(days.length, "day")}</span>
      </p>
      <div class="days" aria-hidden="true">
        {Array.from({ length: DRAWN_DAYS - drawn.length }, (_, i) => <span key={i} />)}
        {drawn.map((day) => (
          <span
            key={day.day}
            data-tone={day.due_s > 0 ? TONES.find(([least]) => day.working_s >= least * day.due_s)![1] : "closed"}
            title={`${dayInWords(day.day)}: ${day.due_s > 0 ? percent([day]) : "closed"}`}
          />
        ))}
      </div>
      <dl class="facts">
        {PERIODS.map(([title, count]) => (
          <div key={title}>
            <dt>{title}</dt>
            <dd>{percent(days.slice(-count))}</dd>
          </div>
        ))}
      </dl>
      <details>
        <summary>List the days</summary>
        <div class="scrolled" tabIndex={0}>
          <table>
            <thead>
              <tr>{["Day", "Due", "Down", "Alerted", "Uptime"].map((title) => <th key={title}>{title}</th>)}</tr>
            </thead>
            <tbody>
              {days.toReversed().map((day) => (
                <tr key={day.day}>
                  <td>{dayInWords(day.day)}</td>
                  {[day.due_s, day.due_s - day.working_s, day.alerted_s].map((length_s, i) => (
                    <td key={i}>{span(Math.round(length_s))}</td>
                  ))}
                  <td>{percent([day])}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </details>
    </>
  );
}

/** Rounded down, so that only a flawless record shows 100 %. */
function percent(days: readonly UptimeDay[]): string {
  const sum = (key: "due_s" | "working_s"): number => days.reduce((total, day) => total + day[key], 0);
  return sum("due_s") > 0 ? figure(Math.floor(1e4 * sum("working_s") / sum("due_s") + 1e-6) / 100, "%") : UNKNOWN;
}
