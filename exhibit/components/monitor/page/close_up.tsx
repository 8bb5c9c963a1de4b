import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import type { Detail, Focus, Plot } from "../../../operations/monitor/detail.ts";
import { messageText, numberText, shareOf, sizeText, timeText } from "../../../operations/monitor/figures.ts";
import { Clearer } from "./publishing.tsx";

interface Props {
  readonly detail?: Detail;
  readonly focus: Focus;
  refocus(part: Focus): void;
}

export function CloseUp({ detail, focus, refocus }: Props): VNode {
  const { site } = useConsole();
  if (detail === undefined) {
    return <p class="close-up">Choose a topic to see its payload, its history and a plot of any number in it.</p>;
  }
  const { id, topic, about, remarks, shown, history, kept, fields, plot } = detail;
  return (
    <section class="close-up" aria-label="The chosen topic">
      <h3>{topic}</h3>
      {about && <p>{about}</p>}
      {remarks.map(({ flag, text }) => <p key={flag} class="notable">{text}</p>)}
      {plot && (
        <>
          <select
            aria-label="Number to plot"
            value={plot.field}
            onChange={(e) => refocus({ field: e.currentTarget.value })}
          >
            {(fields.some(({ field }) => field === plot.field) ? fields : [plot, ...fields])
              .map(({ field, label }) => <option key={field} value={field}>{label}</option>)}
          </select>
          <Chart plot={plot} />
        </>
      )}
      {shown && (
        <>
          <h2>{focus.message === undefined ? "Newest" : "Held"}</h2>
          <p id="message">{messageText(shown)}</p>
          {shown.fault && remarks.length === 0 && <p class="notable">{shown.fault}</p>}
          <pre tabIndex={0}>{shown.lines.join("\n")}</pre>
        </>
      )}
      <div class="tools">
        {shown && (
          <button
            type="button"
            onClick={() => refocus({ message: focus.message === undefined ? shown.number : undefined })}
          >
            {focus.message === undefined ? "Hold" : "Go live"}
          </button>
        )}
        {mayCommand(site) && <Clearer key={id} node={id} topic={topic} />}
      </div>
      {kept > 1 && (
        <>
          <h2>History of {counted(kept, "message")}</h2>
          <ol>
            {history.map(({ number, at_ms, size, preview }) => (
              <li key={number} aria-current={number === focus.message}>
                <button type="button" onClick={() => refocus({ message: number })}>
                  <time>{timeText(at_ms)}</time> <span>{sizeText(size)}</span> <code>{preview}</code>
                </button>
              </li>
            ))}
          </ol>
        </>
      )}
    </section>
  );
}

function Chart({ plot: { label, points } }: { plot: Plot }): VNode {
  const values = points.flatMap(([, value]) => value ?? []);
  if (values.length === 0) return <p>No message has {label}.</p>;
  const low = Math.min(...values);
  const high = Math.max(...values);
  const from_ms = points[0][0];
  const to_ms = points.at(-1)![0];
  const path = points.map(([at_ms, value], i) => {
    if (value === null) return "";
    const place = `${100 * shareOf(at_ms, from_ms, to_ms)},${100 - 100 * shareOf(value, low, high)}`;
    // A run begins with a stroke of no length, so that a lone value is a dot.
    return (points[i - 1]?.[1] ?? null) === null ? `M${place}h0` : `L${place}`;
  });
  return (
    <figure>
      <div>
        <span>{numberText(high)}</span>
        <span>{numberText(low)}</span>
      </div>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={`${label} against time`}>
        <path class="rule" d="M0 0H100M0 100H100" />
        <path class="line" d={path.join("")} />
      </svg>
      <figcaption>
        <time>{timeText(from_ms)}</time>
        <b>{numberText(values.at(-1)!)}</b>
        <time>{timeText(to_ms)}</time>
      </figcaption>
    </figure>
  );
}
