import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Dialogue } from "../../../../mqtt/topics/avatar.ts";
import { useFeed } from "../../../console/page/live.ts";
import { Switch } from "../../../console/page/switch.tsx";

const PARTS = { commands: "Commands, newest first", events: "Events, newest first", batch: "The last batch" } as const;

export function Traffic({ avatar }: { avatar: string }): VNode {
  const live = useFeed("dialogues")?.[avatar];
  const [held, hold] = useState<Dialogue>();
  const [part, choose] = useState<keyof typeof PARTS>("commands");
  const lines = (held ?? live)?.[part] ?? [];
  return (
    <section class="traffic" aria-label="What is said">
      <h2>What is said</h2>
      <pre tabindex={0} aria-label={PARTS[part]}>{(part === "batch" ? lines : lines.toReversed()).join("\n")}</pre>
      <div class="controls">
        <select
          aria-label="Lines"
          value={part}
          onChange={({ currentTarget }) => choose(currentTarget.value as typeof part)}
        >
          {Object.entries(PARTS).map(([value, label]) => <option key={value} value={value}>{label}</option>)}
        </select>
        <Switch label="Hold" isOn={held !== undefined} set={(isOn) => hold(isOn ? live : undefined)} />
      </div>
    </section>
  );
}
