import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Venue } from "../../../../mqtt/topics/avatar.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Figure, Items } from "./figures.tsx";
import { angleOf, useHeldKeys } from "./held_keys.ts";

interface Props {
  readonly name: string;
  readonly twin: string;
  readonly venue: Venue;
  leave(): void;
}

function squares({ rows, cell_m }: Venue, sign: string): string {
  return rows.flatMap((row, r) =>
    Array.from(row.matchAll(new RegExp(`[${sign}]+`, "g")), ({ index, 0: { length } }) => {
      const x_m = (index - row.length / 2) * cell_m;
      const y_m = (rows.length / 2 - r) * cell_m;
      return `M${x_m} ${y_m}h${length * cell_m}v${-cell_m}H${x_m}z`;
    })
  ).join("");
}

/** A person in the simulated game, who is shown only those players and items that a bot in their place would see. */
export function Guest({ name, twin, venue, leave }: Props): VNode {
  const { guests = [], scores = [] } = useFeed("guests") ?? {};
  const self = guests.find((guest) => guest.name.toLowerCase() === name.toLowerCase());
  const world = useRef<SVGGElement>(null);
  const pointerHandlers = useControls({ name, twin, leave }, self, world);
  const [floor, steps] = useMemo(() => [squares(venue, ".="), squares(venue, "=")], [venue]);
  const width_m = venue.rows[0].length * venue.cell_m;
  const height_m = venue.rows.length * venue.cell_m;
  return (
    <section class="overview" aria-label="Your game">
      <h2 id="guest">
        {!self
          ? "Joining…"
          : self.health === 0
          ? "You are dead"
          : `Health ${self.health}, ${self.weapon} with ${self.ammunition}`}
      </h2>
      <div class="exhibit">
        <svg
          class="venue"
          viewBox={`${-width_m / 2} ${-height_m / 2} ${width_m} ${height_m}`}
          role="img"
          aria-label="The arena from above"
          {...pointerHandlers}
          onContextMenu={(event) => event.preventDefault()}
        >
          <g ref={world} transform="scale(1 -1)">
            <path class="ground" d={floor} />
            <path class="raised" d={steps} />
            <Items items={self?.items ?? []} />
            {self?.players.map((player) => <Figure key={player.name} player={player} />)}
            {self && self.health > 0 && <Figure player={self} isOwn />}
          </g>
        </svg>
      </div>
      <footer>
        <ul class="key" aria-label="Kills and deaths">
          {scores.map(({ name, kills, deaths }) => <li key={name}>{name} {kills}–{deaths}</li>)}
        </ul>
        <p class="notable">
          W, A, S and D run, and Space jumps. The mouse aims, and either button fires. Escape leaves.
        </p>
      </footer>
    </section>
  );
}

/** Sends the player's keys and mouse to the game for as long as it is mounted. Returns the map's pointer handlers. */
function useControls(
  { name, twin, leave }: Omit<Props, "venue">,
  self: { x_m: number; y_m: number } | undefined,
  world: { readonly current: SVGGElement | null },
) {
  const { connection } = useConsole();
  /** `clicked` keeps a click that is over before the next order. */
  const mouse = useRef<{ at?: DOMPoint; buttons: number; clicked: number }>({ buttons: 0, clicked: 0 }).current;
  const follow = ({ clientX, clientY, buttons }: PointerEvent): void => {
    mouse.at = new DOMPoint(clientX, clientY);
    mouse.buttons = buttons;
    mouse.clicked = mouse.clicked | buttons;
  };
  useHeldKeys(true, (held) => {
    const aim = mouse.at?.matrixTransform(world.current?.getScreenCTM()?.inverse());
    const buttons = mouse.buttons | mouse.clicked;
    mouse.clicked = 0;
    const run_rad = angleOf(
      held("KeyD", "ArrowRight") - held("KeyA", "ArrowLeft"),
      held("KeyW", "ArrowUp") - held("KeyS", "ArrowDown"),
    );
    return connection.ask("play-game", twin, {
      name,
      run_rad,
      aim_rad: aim && self ? angleOf(aim.x - self.x_m, aim.y - self.y_m) : run_rad,
      fire: buttons & 2 ? "alternate" : buttons & 1 || held("KeyF") ? "primary" : undefined,
      jump: held("Space") > 0,
    });
  }, leave);
  // If this is not heard, the twin takes the player out by itself.
  useLayoutEffect(() => () => void connection.ask("play-game", twin, { name, leave: true }).catch(() => {}), []);
  const release = (): void => {
    mouse.buttons = 0;
  };
  return { onPointerMove: follow, onPointerDown: follow, onPointerUp: follow, onPointerLeave: release };
}
