import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Scene } from "../../../../mqtt/topics/avatar.ts";
import { useChoice } from "../../../console/page/choice.tsx";
import { Heading } from "../../../console/page/heading.tsx";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Switch } from "../../../console/page/switch.tsx";
import { Guest } from "./guest.tsx";
import { angleOf, useHeldKeys } from "./held_keys.ts";
import { SeenMap } from "./map.tsx";
import { Statistics } from "./statistics.tsx";
import { Traffic } from "./traffic.tsx";

const STATUSES = { connecting: "connecting", waiting: "not in the game", dead: "dead", paused: "paused" };
/** How far each order turns the bot. There are 20 orders a second. */
const TURN_RAD = 0.2;
const DRIVING = "W, A, S and D run, the arrows turn, Space jumps and F fires. Escape gives it back.";

function doing({ status, piloted, self, players }: Scene): string {
  if (status !== "alive") return STATUSES[status];
  return piloted ? "being driven" : self?.firing ? "firing" : players.length > 0 ? "in company" : "alone";
}

function explanation({ fault, self }: Scene): string {
  if (!self) return fault ?? "";
  const spare = self.weapons.filter((weapon) => weapon !== self.weapon);
  return `Health ${self.health}, ${[`${self.weapon} with ${self.ammunition}`, ...spare].join(", ")}.`;
}

export function DeathmatchPage(): VNode {
  const { site, connection, refused } = useConsole();
  const [avatar, menu] = useChoice("Avatar", site.obeying.tally);
  const scene = useFeed("scenes")?.[avatar];
  const measures = useFeed("measures")?.[avatar];
  const chart = useFeed("charts")?.[avatar];
  const venue = useFeed("venue");
  const twin = useObeying("play-game");
  const [role, setRole] = useState<"pilot" | "guest">();
  const [name, setName] = useState("Guest");
  useHeldKeys(role === "pilot", (held) =>
    connection.ask("pilot", avatar, {
      turn_rad: TURN_RAD * (held("ArrowLeft") - held("ArrowRight")),
      motion_rad: angleOf(held("KeyW", "ArrowUp") - held("KeyS", "ArrowDown"), held("KeyA") - held("KeyD")),
      firing: held("KeyF") > 0,
      jumping: held("Space") > 0,
      for_s: 0.5,
    }), () => setRole(undefined));
  const join = (event: SubmitEvent): void => {
    event.preventDefault();
    (document.activeElement as HTMLElement | null)?.blur();
    setRole(role === "guest" ? undefined : "guest");
  };
  return (
    <main class="gallery deathmatch">
      <Heading
        source={avatar}
        headline={scene && (
          <>
            {scene.self?.name ?? measures?.player ?? avatar} is <em>{doing(scene)}</em>.
          </>
        )}
        explanation={scene && explanation(scene)}
      >
        {menu}
        {scene && !scene.observer && (
          <Operated>
            <Switch label="Drive it" isOn={role === "pilot"} set={(isOn) => setRole(isOn ? "pilot" : undefined)} />
            <Switch
              label="Error correction"
              isOn={scene.correction}
              set={(on) => void connection.ask("correct", avatar, { on }).catch(refused)}
            />
          </Operated>
        )}
        {venue && twin && (
          <form onSubmit={join}>
            <input
              aria-label="Your name"
              required
              maxLength={32}
              disabled={role === "guest"}
              value={name}
              onInput={({ currentTarget }) => setName(currentTarget.value)}
            />
            <button type="submit">{role === "guest" ? "Leave" : "Join the game"}</button>
          </form>
        )}
      </Heading>
      <div class="panels">
        {role === "guest" && venue && twin
          ? <Guest name={name.trim()} twin={twin} venue={venue} leave={() => setRole(undefined)} />
          : <SeenMap key={avatar} chart={chart} scene={scene} hint={role === "pilot" ? DRIVING : undefined} />}
        <Statistics avatar={avatar} measures={measures} chart={chart} />
        {!site.read_only && <Traffic key={avatar} avatar={avatar} />}
      </div>
    </main>
  );
}
