import { useMemo, useRef, useState } from "preact/hooks";
import { useConsole } from "./live.ts";
import { Outbox } from "./outbox.ts";

/** The time for the agent's new state to follow its answer. */
const ECHO_MS = 500;

/** A setting that an agent keeps. The operator's own value shows at once, until the agent has had time to report. */
export function useDraft<T>(reported: T, send: (value: T) => Promise<unknown>): [T, (value: T) => void] {
  const { connection: { clock }, refused } = useConsole();
  const [draft, setDraft] = useState<{ value: T }>();
  const sender = useRef(send);
  sender.current = send;
  const outbox = useMemo(() =>
    new Outbox<{ value: T }>(clock, {
      send: ({ value }) => sender.current(value),
      merge: (_, next) => next,
      failed: refused,
    }), [clock]);
  const set = async (value: T): Promise<void> => {
    const own = { value };
    setDraft(own);
    await outbox.post(own);
    await clock.sleep(ECHO_MS);
    setDraft((now) => now === own ? undefined : now);
  };
  return [draft ? draft.value : reported, set];
}
