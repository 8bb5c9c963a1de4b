import type { VNode } from "preact";
import { useConsole, useFeed } from "./live.ts";

/** The way on from a page whose agent is silent, if Health is there and knows more. */
export function SeeHealth(): VNode | null {
  const { site } = useConsole();
  const broker = useFeed("broker");
  return broker && !site.read_only ? <a class="onward" href="#health">See Health</a> : null;
}

export function Absent({ agent }: { agent: string }): VNode {
  return (
    <p class="absent" role="status">
      The {agent} agent is not running. <SeeHealth />
    </p>
  );
}
