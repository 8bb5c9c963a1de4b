import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useConsole } from "../../../console/page/live.ts";

/** Turns the room's music on and off. A browser makes no sound until someone has clicked. */
export function SoundButton(): VNode {
  const { connection } = useConsole();
  const [audio, setAudio] = useState<AudioContext>();
  useEffect(() => {
    if (audio === undefined) return;
    const playing = import("./player.ts")
      .then(({ playNotes }) => playNotes(connection, audio), () => connection.reloadSoon());
    return () => void playing.then((stop) => stop?.()).finally(() => audio.close());
  }, [audio]);
  return (
    <button
      type="button"
      class="sound"
      aria-pressed={audio !== undefined}
      onClick={() => setAudio(audio ? undefined : new AudioContext())}
    >
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path d="M2 7.5v5h3l4.5 4v-13l-4.5 4z" fill="currentColor" />
        <path d={audio ? "M12.5 7.5a3.5 3.5 0 0 1 0 5M15 5a7 7 0 0 1 0 10" : "M13 7.5l5 5m0-5l-5 5"} />
      </svg>
      Sound
    </button>
  );
}
