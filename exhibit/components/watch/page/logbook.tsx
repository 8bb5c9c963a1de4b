import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { LogEntry } from "../../../../mqtt/topics/watch.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { useSiteClock } from "./dates.ts";

const KINDS: Readonly<Record<LogEntry["kind"], string>> = {
  note: "Note",
  raised: "Alert",
  cleared: "Over",
  gap: "Gap",
};

export function Logbook(): VNode {
  const entries = useFeed("logbook")?.entries;
  const keeper = useObeying("add-note");
  const when = useSiteClock();
  return (
    <section class="logbook" aria-labelledby="logbook-title">
      <h2 id="logbook-title">Log book</h2>
      <div class="card">
        {keeper && <NoteForm keeper={keeper} />}
        {!entries?.length
          ? <p>{entries ? "Nothing has been entered yet." : "No word from the watch."}</p>
          : (
            <ul class="scrolled" tabIndex={0} aria-label="Entries, newest first">
              {entries.toReversed().map(({ number, at_ms, kind, source, text }) => (
                <li key={number} data-kind={kind}>
                  <time>{when(at_ms)}</time>
                  <b>{KINDS[kind]}</b>
                  <p>{text}</p>
                  <small>{source}</small>
                </li>
              ))}
            </ul>
          )}
      </div>
    </section>
  );
}

/** A note stays in its field until it is known to be on the disk. */
function NoteForm({ keeper }: { keeper: string }): VNode {
  const { connection, refused } = useConsole();
  const [text, setText] = useState("");
  const [by, setBy] = useState("");
  const [sending, setSending] = useState(false);
  const add = (event: Event): void => {
    event.preventDefault();
    setSending(true);
    connection.ask("add-note", keeper, { text, by }).then(() => setText(""), refused).finally(() => setSending(false));
  };
  return (
    <form onSubmit={add}>
      <textarea
        aria-label="Note"
        placeholder="What was seen or done"
        rows={1}
        maxLength={2000}
        readOnly={sending}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <input
        aria-label="Your name"
        placeholder="Your name"
        maxLength={80}
        value={by}
        onInput={(event) => setBy(event.currentTarget.value)}
      />
      <button type="submit" disabled={sending || text.trim() === ""}>Add the note</button>
    </form>
  );
}
