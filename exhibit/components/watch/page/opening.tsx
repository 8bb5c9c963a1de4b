import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import type { Opening, Phase } from "../../../../mqtt/topics/hours.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { Question } from "../../../console/page/question.tsx";
import type { RequestOf } from "../../../console/protocol.ts";
import { useSiteClock } from "./dates.ts";

const PHASES: Readonly<Record<Phase, string>> = {
  closed: "Closed",
  preparing: "Getting ready",
  open: "Open",
  closing: "Closing",
};

const LENGTHS = [[1, "1 hour"], [2, "2 hours"], [4, "4 hours"], [8, "8 hours"], [24, "1 day"], [
  168,
  "1 week",
]] as const;

export function OpeningHours(): VNode {
  const opening = useFeed("opening");
  const keeper = useObeying("set-opening");
  return (
    <section class="opening" aria-labelledby="opening-title">
      <h2 id="opening-title">Opening hours</h2>
      <div class="card">
        {opening ? <Standing opening={opening} /> : <p>No word from the hours agent.</p>}
        {opening && keeper && <Override opening={opening} keeper={keeper} />}
      </div>
    </section>
  );
}

function Standing({ opening }: { opening: Opening }): VNode {
  const { phase, reason, override, opens_ms, closes_ms, self_test } = opening;
  const when = useSiteClock();
  const changes = [["Opens", opens_ms], ["Closes", closes_ms]] as const;
  const failures = self_test?.failures.length;
  return (
    <>
      <p class="lead">
        <strong id="phase">{PHASES[phase]}</strong> <span>({reason})</span>
      </p>
      <dl class="facts">
        {override && (
          <div id="override">
            <dt>Held {override.to} until</dt>
            <dd class="notable">{when(override.until_ms)}</dd>
          </div>
        )}
        {(phase === "open" ? changes.toReversed() : changes).map(([title, at_ms]) => (
          <div key={title}>
            <dt>{title}</dt>
            <dd>{at_ms === undefined ? "Not planned" : when(at_ms)}</dd>
          </div>
        ))}
        {self_test && (
          <div>
            <dt>Self-test, {when(self_test.at_ms)}</dt>
            <dd class={failures ? "notable" : ""}>{failures ? counted(failures, "failure") : "Passed"}</dd>
          </div>
        )}
      </dl>
    </>
  );
}

function Override({ opening: { phase, override }, keeper }: { opening: Opening; keeper: string }): VNode {
  const { connection, refused } = useConsole();
  const [hours, setHours] = useState(2);
  const [asking, setAsking] = useState(false);
  const ask = (request: RequestOf<"set-opening">): void =>
    void connection.ask("set-opening", keeper, request).catch(refused);
  const close = (): void => ask({ to: "closed", for_s: 3600 * hours });
  return (
    <div class="controls">
      <button type="button" onClick={() => ask({ to: "open", for_s: 3600 * hours })}>
        {phase === "open" ? "Keep open" : "Open"}
      </button>
      <button type="button" onClick={phase === "closed" ? close : () => setAsking(true)}>
        {phase === "closed" ? "Keep closed" : "Close…"}
      </button>
      <select aria-label="For how long" value={hours} onChange={(event) => setHours(Number(event.currentTarget.value))}>
        {LENGTHS.map(([value, words]) => <option key={value} value={value}>for {words}</option>)}
      </select>
      {override && (
        <button type="button" class="primary" onClick={() => ask({ to: "calendar" })}>Follow the calendar</button>
      )}
      {asking && (
        <Question title="Close the room?" yes="Close now" agreed={close} closed={() => setAsking(false)}>
          <p>The show stops, and lamps and projectors go off. They take minutes to come back.</p>
        </Question>
      )}
    </div>
  );
}
