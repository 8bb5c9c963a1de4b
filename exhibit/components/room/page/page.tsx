import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useConsole } from "../../../console/page/live.ts";
import { Cycle } from "./cycle.tsx";
import { Floor } from "./floor.tsx";
import { Game } from "./game.tsx";
import { Happiness } from "./happiness.tsx";
import { Visitors } from "./visitors.tsx";

export function RoomPage(): VNode {
  const hasGames = useConsole().site.obeying["choose-game"].length > 0;
  const [you, setYou] = useState<string>();
  return (
    <main class="room">
      <Floor you={you} named={setYou} />
      <div class="readings">
        {hasGames && <Game you={you} />}
        <Cycle />
        <Happiness />
        <Visitors />
      </div>
    </main>
  );
}
