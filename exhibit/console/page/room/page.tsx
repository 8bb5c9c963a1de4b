import type { VNode } from "preact";
import { useConsole } from "../live.ts";
import { Cycle } from "./cycle.tsx";
import { Floor } from "./floor.tsx";
import { Game } from "./game.tsx";
import { Happiness } from "./happiness.tsx";
import { Visitors } from "./visitors.tsx";

export function RoomPage(): VNode {
  const hasGames = useConsole().site.obeying["choose-game"].length > 0;
  return (
    <main class="room">
      <Floor />
      <div class="readings">
        {hasGames && <Game />}
        <Cycle />
        <Happiness />
        <Visitors />
      </div>
    </main>
  );
}
