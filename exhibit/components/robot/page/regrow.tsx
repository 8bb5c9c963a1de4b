import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Question } from "../../../console/page/question.tsx";

export function Regrow({ regrow }: { regrow(): void }): VNode {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>Grow again…</button>
      {asking && (
        <Question
          title="Throw away what has grown?"
          yes="Grow again"
          agreed={regrow}
          closed={() => setAsking(false)}
        >
          <p>The maps start again from disordered synapses.</p>
        </Question>
      )}
    </>
  );
}
