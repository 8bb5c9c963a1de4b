import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Mode } from "../../../../mqtt/topics/room.ts";
import { Heading } from "../../../console/page/heading.tsx";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { capitalised } from "../../../console/page/wording.ts";
import { EXPLANATIONS } from "../../room/page/cycle.tsx";
import { Feeling, strongest } from "./feeling.tsx";
import { Learning } from "./learning.tsx";
import { Neurons } from "./neurons.tsx";
import { Hearing, Touch } from "./senses.tsx";
import { Wanting } from "./wanting.tsx";

const DOINGS: Readonly<Record<Mode, string>> = {
  sleep: "asleep",
  wake: "waking up",
  explore: "exploring",
  group: "gathering people",
  play: "playing",
  leave: "saying goodbye",
};

/** The room's mind for visitors to watch, after the gallery of that name at Ada (Eng and others 2003). */
export function BrainariumPage(): VNode {
  const { site } = useConsole();
  const name = capitalised(site.name);
  const mode = useFeed("mode")?.mode;
  const page = useRef<HTMLElement>(null);
  return (
    <main ref={page} class="gallery brainarium" data-mode={mode}>
      <Heading
        source={name}
        headline={mode && <Headline name={name} mode={mode} />}
        explanation={mode && EXPLANATIONS[mode]}
      >
        {document.fullscreenEnabled && (
          <button type="button" onClick={() => page.current!.requestFullscreen()}>Full screen</button>
        )}
      </Heading>
      <div class="panels">
        {site.cells && <Touch layout={site.cells} />}
        <Wanting />
        <Feeling />
        {site.agents.microphones.length > 0 && <Hearing />}
        <Neurons />
        {site.obeying["steer-group"].length > 0 && <Learning />}
      </div>
    </main>
  );
}

function Headline({ name, mode }: { name: string; mode: Mode }): VNode {
  const affect = useFeed("affect");
  return (
    <>
      {name} is <em>{DOINGS[mode]}</em>
      {affect && `, and feels ${strongest(affect)}`}.
    </>
  );
}
