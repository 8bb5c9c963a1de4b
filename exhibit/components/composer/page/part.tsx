import type { VNode } from "preact";
import { useConsole } from "../../../console/page/live.ts";
import type { BrowserPart } from "../../../console/page/pages.ts";
import { SoundButton } from "./button.tsx";

function Tool(): VNode | null {
  return useConsole().site.agents.composer.length > 0 ? <SoundButton /> : null;
}

export const part: BrowserPart = {
  Tool,
};
