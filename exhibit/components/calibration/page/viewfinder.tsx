import type { VNode } from "preact";
import { useLighting } from "../../lights/page/lighting.ts";
import { LivePicture } from "../../lights/page/live_picture.tsx";

/** A gazer's live picture, with cross hairs on its middle. */
export function Viewfinder({ agent, gazer }: { agent: string; gazer: string }): VNode | null {
  const shown = useLighting().gazers.find((each) => each.agent === agent && each.name === gazer);
  if (shown === undefined) return null;
  return (
    <figure class="viewfinder">
      <LivePicture key={shown.key} gazer={shown} />
    </figure>
  );
}
