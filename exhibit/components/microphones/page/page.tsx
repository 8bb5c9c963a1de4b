import type { VNode } from "preact";
import { useConsole } from "../../../console/page/live.ts";
import { Heard } from "./heard.tsx";
import { SoundMap } from "./sound_map.tsx";
import { Spectrum } from "./spectrum.tsx";

export function HearingPage(): VNode {
  const { cells: floor } = useConsole().site;
  return (
    <main class={floor ? "room hearing" : "hearing"}>
      {floor && <SoundMap layout={floor} />}
      <div class="readings">
        <Spectrum />
        <Heard />
      </div>
    </main>
  );
}
