import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { causeOf } from "../../../../core/errors.ts";
import { useConsole } from "../../../console/page/live.ts";
import { Question } from "../../../console/page/question.tsx";

/** Together they fit one message to the console, even if every character must be escaped. */
const MAX_LENGTH = { topic: 400, payload: 2000 };

/** Stays open, so that a message can be mended and sent again. */
export function Publisher({ topic: first, closed }: { topic: string; closed(): void }): VNode {
  const { connection } = useConsole();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const [draft, setDraft] = useState({ topic: first, payload: "", retain: false });
  const [outcome, setOutcome] = useState({ text: "", isBad: false });
  const send = (event: Event): void => {
    event.preventDefault();
    if (draft.payload.length > MAX_LENGTH.payload) {
      const text = `The payload is longer than ${MAX_LENGTH.payload} characters; use innervate monitor --publish.`;
      return setOutcome({ text, isBad: true });
    }
    setOutcome({ text: "Sending…", isBad: false });
    connection.inquire({ to: "publish", ...draft }).then(
      ({ reply }) => setOutcome({ text: reply === undefined ? "Published." : `Answered: ${reply}`, isBad: false }),
      (error) => setOutcome({ text: `Not done: ${causeOf(error)}`, isBad: true }),
    );
  };
  return (
    <dialog ref={dialog} aria-label="Publish" onClose={closed}>
      <form onSubmit={send}>
        <h3>Publish</h3>
        <label>
          Topic
          <input
            required
            maxLength={MAX_LENGTH.topic}
            value={draft.topic}
            onInput={(event) => setDraft({ ...draft, topic: event.currentTarget.value })}
          />
        </label>
        <label>
          Payload
          <textarea
            rows={4}
            value={draft.payload}
            onInput={(event) => setDraft({ ...draft, payload: event.currentTarget.value })}
          />
        </label>
        <label class="tick">
          <input type="checkbox" onChange={(event) => setDraft({ ...draft, retain: event.currentTarget.checked })} />
          Retain it
        </label>
        <p role="status" class={outcome.isBad ? "notable" : undefined}>{outcome.text}</p>
        <div class="controls">
          <button type="button" onClick={() => dialog.current?.close()}>Close</button>
          <button type="submit" class="primary">Send</button>
        </div>
      </form>
    </dialog>
  );
}

/** Asks the broker what it keeps at and under a topic, and the operator whether that should go. */
export function Clearer({ node, topic }: { node: string; topic: string }): VNode {
  const { connection, refused } = useConsole();
  const [count, setCount] = useState(0);
  const [outcome, setOutcome] = useState("");
  const ask = (): unknown =>
    connection.inquire({ to: "count", node }).then((found) => {
      setCount(found);
      setOutcome(found === 0 ? "Nothing is retained here." : "");
    }, refused);
  const clear = (): unknown =>
    connection.inquire({ to: "clear", node })
      .then((cleared) => setOutcome(`Cleared ${counted(cleared, "retained topic")}.`), refused);
  return (
    <>
      <button type="button" onClick={ask}>Clear retained…</button>
      <span role="status">{outcome}</span>
      {count > 0 && (
        <Question
          title={`Clear ${counted(count, "retained topic")}?`}
          yes="Clear"
          agreed={clear}
          closed={() => setCount(0)}
        >
          <p>
            The broker forgets all that it keeps at and under{" "}
            {topic}. A running agent's state comes back when it next changes.
          </p>
        </Question>
      )}
    </>
  );
}
