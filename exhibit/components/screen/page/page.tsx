import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { useFeed } from "../../../console/page/live.ts";
import { useSize } from "../../../console/page/size.ts";
import { MAX_PARTS } from "../show/circle.ts";
import { ScreenView, useStill } from "./view.tsx";

/** The circle's length in heights of the screen: that of four displays of 16 by 9. */
const AROUND = 64 / 9;
const NARROW_PX = 600;

export function ScreenPage(): VNode {
  return (
    <main class="panorama">
      <Panorama />
      <Kiosks />
    </main>
  );
}

/** The whole circle, folded into rows like a line of text. */
function Panorama(): VNode {
  const still = useStill();
  // Watching the size renders it again when a phone is turned.
  const box = useRef<HTMLDivElement>(null);
  useSize(box);
  const rows = innerWidth < NARROW_PX ? 4 : 2;
  return (
    <div ref={box} class="rows" style={{ "--aspect": AROUND / rows }}>
      {Array.from(
        { length: rows },
        (_, row) => <ScreenView key={row} arc={{ from: row / rows, span: 1 / rows }} still={still} />,
      )}
    </div>
  );
}

function Kiosks(): VNode {
  const gazers = Object.values(useFeed("gazers") ?? {});
  const isBlind = gazers.length > 0 && gazers.every((state) => state?.url === undefined);
  const [parts, setParts] = useState(4);
  const addresses = Array.from(
    { length: parts },
    (_, i) => new URL(`screen?part=${i + 1}&of=${parts}`, location.href).href,
  );
  return (
    <footer>
      <p class="explanation">
        The wall round the room. Its mood is the sky, its emotions move the tube, and what happens makes ripples.
      </p>
      {isBlind && (
        <p class="aside">Pictures of visitors are off, so the window of one who is rewarded shows only their path.</p>
      )}
      <details>
        <summary>Show it on kiosks</summary>
        <label>
          Displays round the room, clockwise from the top of the floor's plan{" "}
          <input
            type="number"
            min={1}
            max={MAX_PARTS}
            required
            defaultValue={parts}
            onInput={({ currentTarget }) => currentTarget.reportValidity() && setParts(currentTarget.valueAsNumber)}
          />
        </label>
        <ul>
          {addresses.map((address) => (
            <li key={address}>
              <a href={address} target="_blank">{address}</a>
            </li>
          ))}
        </ul>
      </details>
    </footer>
  );
}
