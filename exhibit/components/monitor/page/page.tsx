import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { rateText } from "../../../operations/monitor/figures.ts";
import type { Look, View } from "../../../operations/monitor/view.ts";
import { CloseUp } from "./close_up.tsx";
import { Publisher } from "./publishing.tsx";
import { FlagMark, ROWS_ASKED, TopicTree } from "./tree.tsx";
import { useView } from "./watching.ts";

/** Older choices are forgotten, so that a look always fits one message. */
const MAX_OPENED = 400;

export function MonitorPage(): VNode {
  const { site } = useConsole();
  const [look, setLook] = useState<Look>({ filter: "", flagged: false, opened: [], first: 0, count: ROWS_ASKED });
  const [isPublishing, setPublishing] = useState(false);
  const view = useView(look);
  const change = (part: Partial<Look>): void => setLook((old) => ({ ...old, ...part }));
  const choose = (chosen: string): void => change({ chosen, message: undefined, field: undefined });
  const fold = (id: string, open: boolean): void =>
    change({ opened: [...look.opened.filter(([other]) => other !== id), [id, open] as const].slice(-MAX_OPENED) });
  return (
    <main class="monitor">
      <div class="tools">
        <input
          type="search"
          aria-label="Filter"
          placeholder="Words, or a filter such as innervate/+/floor/#"
          maxLength={200}
          onInput={(event) => change({ filter: event.currentTarget.value })}
        />
        <button type="button" aria-pressed={look.flagged} onClick={() => change({ flagged: !look.flagged })}>
          Flagged only
        </button>
        {mayCommand(site) && <button type="button" onClick={() => setPublishing(true)}>Publish…</button>}
        <p id="totals">{view && totals(view)}</p>
      </div>
      {view?.objection && <p class="notable" role="status">{view.objection}</p>}
      {view && view.findings > 0 && (
        <ul class="remarks" aria-label="What is wrong">
          {view.remarks.map(({ id, flag, topic, text }) => (
            <li key={id + flag}>
              <FlagMark flag={flag} /> <button type="button" onClick={() => choose(id)}>{topic}</button> {text}
            </li>
          ))}
          {view.findings > view.remarks.length && <li>and {view.findings - view.remarks.length} more</li>}
        </ul>
      )}
      <div class="panes">
        <TopicTree {...{ view, choose, fold }} chosen={look.chosen} scrolled={(first) => change({ first })} />
        <CloseUp detail={view?.detail} focus={look} refocus={change} />
      </div>
      {isPublishing && <Publisher topic={view?.detail?.topic ?? ""} closed={() => setPublishing(false)} />}
    </main>
  );
}

function totals({ total, findings }: View): string {
  const parts = [
    counted(total.topics, "topic"),
    rateText(total.rate_hz),
    findings ? counted(findings, "flag") : "no flags",
  ];
  return parts.filter(Boolean).join(" · ");
}
