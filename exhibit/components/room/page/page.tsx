import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useConsole } from "../../../console/page/live.ts";
import { Cycle } from "./cycle.tsx";
import { Floor } from "./floor.tsx";
import { Game } from "./game.tsx";
import { Happiness } from "./happiness.tsx";
import { Visitors } from "./visitors.tsx";
import { Zones } from "./zones.tsx";

export function RoomPage(): VNode {
  const { agents } = useConsole().site;
  const [you, setYou] = useState<string>();
  return (
    <main class="room">
      <Floor you={you} named={setYou} />
      <div class="readings">
        {agents.play.length > 0 && <Game you={you} />}
        {agents.modes.length > 0 && <Cycle />}
        {agents.modes.length > 0 && <Happiness />}
        <Visitors />
        {agents.zones.length > 0 && <Zones />}
      </div>
    </main>
  );
}
