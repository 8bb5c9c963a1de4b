import type { VNode } from "preact";
import { Operated } from "../../../console/page/operated.tsx";
import { Lamps } from "./lamps.tsx";
import type { Lighting } from "./lighting.ts";
import { ambientStanding, fingerStanding, gazerStanding, type Standing } from "./standing.ts";

export interface RollProps {
  readonly lighting: Lighting;
  readonly chosen?: string;
  choose(key: string | undefined): void;
}

/** Every fixture and what it is doing. A click picks one. */
export function Roll({ lighting: { fingers, ambient, gazers, waiting }, chosen, choose }: RollProps): VNode {
  const row = ({ key, title }: { key: string; title: string }, standing: Standing, calibrated = true): VNode => (
    <li key={key}>
      <button
        type="button"
        data-fixture={key}
        aria-pressed={key === chosen}
        onClick={() =>
          choose(key === chosen ? undefined : key)}
      >
        <i style={{ background: standing.colour ? `rgb(${standing.colour.join(" ")})` : "" }} />
        <b>
          {title}
          {!calibrated && <span role="img" aria-label=", not calibrated," title="Not calibrated">*</span>}
        </b>{" "}
        <span class={standing.notable ? "notable" : ""}>{standing.state}</span>{" "}
        <small title={standing.holder}>{standing.holder?.replace(/^[^/]*\//, "")}</small>
      </button>
    </li>
  );
  const footnote = (heads: readonly { measured?: unknown }[]): VNode | false =>
    heads.some(({ measured }) => !measured) && <small>* Not calibrated</small>;
  return (
    <div class="roll">
      {fingers.length > 0 && (
        <section aria-label="Fingers">
          <header>
            <h2>Fingers</h2>
            {footnote(fingers)}
          </header>
          <ul>{fingers.map((finger) => row(finger, fingerStanding(finger), finger.measured !== undefined))}</ul>
          <p id="waiting" class={waiting.length > 0 ? "notable" : ""}>
            {waiting.length > 0 ? `Waiting for a finger: ${waiting.join(", ")}` : "No spot is waiting for a finger."}
          </p>
          <Operated>
            <Lamps agents={[...new Set(fingers.map(({ agent }) => agent))]} />
          </Operated>
        </section>
      )}
      {ambient.length > 0 && (
        <section aria-label="Ambient lights">
          <header>
            <h2>Ambient</h2>
          </header>
          <ul>{ambient.map((group) => row(group, ambientStanding(group)))}</ul>
        </section>
      )}
      {gazers.length > 0 && (
        <section aria-label="Gazers">
          <header>
            <h2>Gazers</h2>
            {footnote(gazers)}
          </header>
          <ul>{gazers.map((gazer) => row(gazer, gazerStanding(gazer), gazer.measured !== undefined))}</ul>
        </section>
      )}
    </div>
  );
}
