import type { VNode } from "preact";
import { counted } from "../../../../core/counted.ts";
import { COLUMNS, type Flag } from "../../../operations/monitor/figures.ts";
import type { View } from "../../../operations/monitor/view.ts";

const ROW_PX = 28;
/** Enough for a tall screen, with this many to spare above and below. Only these rows are in the page. */
export const ROWS_ASKED = 100;
const SPARE = 20;

interface Props {
  readonly view?: View;
  readonly chosen?: string;
  choose(id: string): void;
  fold(id: string, open: boolean): void;
  scrolled(first: number): void;
}

export function FlagMark({ flag }: { flag: Flag }): VNode {
  return <b class="flag">{flag.replace("-", " ")}</b>;
}

export function TopicTree({ view, chosen, choose, fold, scrolled }: Props): VNode {
  const { lines = 0, first = 0, rows = [] } = view ?? {};
  const follow = ({ scrollTop }: Element): void =>
    scrolled(Math.max(0, SPARE * (Math.floor(scrollTop / ROW_PX / SPARE) - 1)));
  const spacer = (count: number): VNode => <tr aria-hidden="true" style={{ height: `${count * ROW_PX}px` }} />;
  return (
    <div class="topics" onScroll={(event) => follow(event.currentTarget)}>
      <table aria-label="Topics" aria-rowcount={lines + 1}>
        <thead>
          <tr>
            <th scope="col">Topic</th>
            {COLUMNS.map(({ title }) => <th scope="col" key={title}>{title}</th>)}
            <th scope="col">Payload</th>
          </tr>
        </thead>
        <tbody>
          {spacer(first)}
          {rows.map((row, i) => (
            <tr
              key={row.id}
              style={{ height: `${ROW_PX}px` }}
              aria-rowindex={first + i + 2}
              aria-current={row.id === chosen}
              data-flagged={row.flags.length > 0}
            >
              <th scope="row" style={{ paddingLeft: `${row.depth}rem` }}>
                <button
                  type="button"
                  aria-expanded={row.open}
                  onClick={() => {
                    choose(row.id);
                    if (row.open !== undefined) fold(row.id, !row.open);
                  }}
                >
                  {row.name}
                </button>
              </th>
              {COLUMNS.map(({ title, text }) => <td key={title}>{text(row)}</td>)}
              <td onClick={() => choose(row.id)}>
                {!row.open && row.flags.map((flag) => <FlagMark key={flag} flag={flag} />)}
                {row.retained && <abbr title="Retained">R</abbr>}
                <code>{row.preview || (row.open === false ? counted(row.topics, "topic") : "")}</code>
              </td>
            </tr>
          ))}
          {spacer(lines - first - rows.length)}
        </tbody>
      </table>
      {view && lines === 0 && <p>No topic to show.</p>}
    </div>
  );
}
