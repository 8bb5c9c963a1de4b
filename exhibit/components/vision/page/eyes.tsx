import type { VNode } from "preact";
import type { VisualMaps } from "../../../../mqtt/topics/vision.ts";
import { mayCommand, useConsole, useFeed } from "../../../console/page/live.ts";
import { Operated } from "../../../console/page/operated.tsx";
import { Panel } from "../../../console/page/panel.tsx";
import { toggled } from "../../../console/page/switch.tsx";
import { capitalised } from "../../../console/page/wording.ts";
import { type Ink, Picture } from "./picture.tsx";

const GREYS: Ink[] = [[0, 0, 0], [255, 255, 255]];
const CODINGS = { raw: "Brightness in each eye's patch.", "on-off": "Only pixels that have just changed pass." };

export function Eyes(
  { maps: { stereo, closed }, close }: { maps: VisualMaps; close(eyes: VisualMaps["closed"]): void },
): VNode {
  const eyes = useFeed("eyes")?.[stereo];
  const patches = useFeed("patches")?.[stereo];
  const grey = Uint8Array.from(atob(patches ?? ""), (byte) => byte.charCodeAt(0));
  const hint = mayCommand(useConsole().site) ? " Click an eye to close it, and watch the other take its columns." : "";
  const caption = !eyes
    ? `No word from ${stereo}.`
    : (eyes.url ? "These patches are too large to show here." : CODINGS[eyes.coding]) + hint;
  return (
    <Panel title="What it sees" kind="eyes" caption={caption}>
      <Operated>
        {(["left", "right"] as const).map((eye, i) => (
          <button
            key={eye}
            type="button"
            data-eye={eye}
            aria-label={`Close the ${eye} eye`}
            aria-pressed={closed.includes(eye)}
            onClick={() => close(toggled(closed, eye))}
          >
            {eyes && patches && (
              <Picture
                label={`The ${eye} patch`}
                width={eyes.patch[0]}
                levels={grey.subarray(i * grey.length / 2, (i + 1) * grey.length / 2)}
                most={255}
                inks={GREYS}
              />
            )}
            <span>{capitalised(eye)}{closed.includes(eye) && ", closed"}</span>
          </button>
        ))}
      </Operated>
    </Panel>
  );
}
