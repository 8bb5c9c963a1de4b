import type { VNode } from "preact";
import { Cycle } from "./cycle.tsx";
import { Floor } from "./floor.tsx";
import { Happiness } from "./happiness.tsx";
import { Visitors } from "./visitors.tsx";

export function RoomPage(): VNode {
  return (
    <main class="room">
      <Floor />
      <div class="readings">
        <Cycle />
        <Happiness />
        <Visitors />
      </div>
    </main>
  );
}
