import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { SwitchboardState } from "../../../../mqtt/topics/bridge.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Panel } from "../../../console/page/panel.tsx";
import { Switch } from "../../../console/page/switch.tsx";

const USUAL_MOST = 10;

export function Touchpad({ bridge, board: { keys, prompt } }: { bridge: string; board: SwitchboardState }): VNode {
  const { site, connection, refused } = useConsole();
  const say = (text: string): Promise<unknown> => connection.ask("say", bridge, { text }).catch(refused);
  const [isListening, setListening] = useState(false);
  // Before it is painted, or the first key could be missed.
  useLayoutEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const isTyping = (event.target as Element).matches("input, select, textarea") || event.ctrlKey || event.metaKey ||
        event.altKey;
      if (
        !isTyping && !event.repeat && mayCommand(site) && event.key.length === 1 &&
        keys.some(({ key }) => key === event.key)
      ) say(`KEY ${event.key}`);
    };
    document.addEventListener("keydown", press);
    return () => document.removeEventListener("keydown", press);
  }, [bridge, keys]);
  useEffect(() => {
    if (!isListening) return;
    const stop = new AbortController();
    import("./voice.ts").then(({ listen }) => listen(say, stop.signal)).catch((error) => {
      refused(error);
      setListening(false);
    });
    return () => stop.abort();
  }, [bridge, isListening]);
  const submit = (prefix: string) => (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    say(prefix + new FormData(form).get("text"));
    form.reset();
  };
  return (
    <Panel
      title="Touchpad"
      kind="touchpad"
      caption="Single keys work anywhere on this page. Your voice is judged in the browser, and no sound leaves it."
    >
      <Operated>
        <div class="controls">
          {keys.map(({ key, about }, i) => (
            <button key={i} type="button" onClick={() => say(`KEY ${key}`)}>
              <kbd>{key}</kbd> {about}
            </button>
          ))}
          <Switch label="Tone of voice" isOn={isListening} set={setListening} />
        </div>
        <form class="controls" onSubmit={submit("GRADE ")}>
          <input
            name="text"
            type="number"
            aria-label="Grade"
            min={0}
            max={prompt?.most}
            placeholder={`0 to ${prompt?.most ?? USUAL_MOST}`}
            required
          />
          <button type="submit" disabled={!prompt}>Grade</button>
        </form>
        <form class="controls" onSubmit={submit("")}>
          <input name="text" aria-label="A string" placeholder="Any string" autocomplete="off" required />
          <button type="submit">Say</button>
        </form>
      </Operated>
    </Panel>
  );
}
