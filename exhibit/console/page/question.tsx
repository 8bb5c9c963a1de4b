import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  readonly title: string;
  /** The words on the button that agrees. */
  readonly yes: string;
  readonly children: ComponentChildren;
  agreed(): void;
  /** However it ends. */
  closed(): void;
}

/** Asks before something is done that visitors would notice, or that cannot be undone. It is open for as long as it is rendered. */
export function Question({ title, yes, children, agreed, closed }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const agree = (): void => {
    dialog.current?.close();
    agreed();
  };
  return (
    <dialog ref={dialog} aria-label={title} onClose={closed}>
      <h3>{title}</h3>
      {children}
      <div class="controls">
        <button type="button" onClick={() => dialog.current?.close()}>Cancel</button>
        <button type="button" class="primary" onClick={agree}>{yes}</button>
      </div>
    </dialog>
  );
}
