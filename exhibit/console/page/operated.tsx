import type { ComponentChildren, VNode } from "preact";
import { mayCommand, useConsole } from "./live.ts";

/** Controls that also show how things stand. A viewer sees them, disabled. */
export function Operated({ children }: { children: ComponentChildren }): VNode {
  return <fieldset class="operated" disabled={!mayCommand(useConsole().site)}>{children}</fieldset>;
}
