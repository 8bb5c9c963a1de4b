import type { ComponentChildren, VNode } from "preact";

interface Props {
  readonly title: string;
  /** What it shows, for someone who has just walked in. */
  readonly caption: string;
  readonly kind: string;
  readonly children: ComponentChildren;
}

export function Panel({ title, caption, kind, children }: Props): VNode {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <div class={`exhibit ${kind}`}>{children}</div>
      <p>{caption}</p>
    </section>
  );
}
