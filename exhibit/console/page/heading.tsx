import type { ComponentChildren, VNode } from "preact";
import { SeeHealth } from "./absent.tsx";

interface Props {
  /** Whose word the page waits for while it has no headline. */
  readonly source: string;
  readonly headline?: VNode | null;
  readonly explanation?: ComponentChildren;
  /** The page's controls. */
  readonly children?: ComponentChildren;
}

/** The top of a page of panels: what is going on, in one sentence. */
export function Heading({ source, headline, explanation, children }: Props): VNode {
  return (
    <header>
      <p id="headline">{headline ?? `No word from ${source}.`}</p>
      <p class="explanation">{headline ? explanation : <SeeHealth />}</p>
      <div class="controls">{children}</div>
    </header>
  );
}
