import type { VNode } from "preact";
import type { Match } from "../../../../mqtt/topics/mind.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { capitalised } from "../../../console/page/wording.ts";

const LISTED_SCORES = 6;

/** The game that is on, and buttons that choose one. */
export function Game({ you }: { you?: string }): VNode {
  const { connection, refused } = useConsole();
  const state = useFeed("game");
  const mode = useFeed("mode");
  const games = useObeying("choose-game");
  const modes = useObeying("hold");
  const { match, chosen } = state ?? {};
  const choose = async (game: string | null): Promise<void> => {
    await connection.ask("choose-game", games!, { game });
    const isHeldInPlay = mode?.held && mode.mode === "play";
    if (modes && (game || isHeldInPlay)) await connection.ask("hold", modes, { mode: game ? "play" : null });
  };
  return (
    <section class="game" aria-labelledby="game-title">
      <header>
        <h2 id="game-title">Game</h2>
        {games && chosen && <button type="button" onClick={() => choose(null).catch(refused)}>Let go</button>}
      </header>
      <div class="games">
        {state?.games.map(({ name: game }) => (
          <button
            key={game}
            type="button"
            class={game === match?.game ? "now" : ""}
            disabled={!games}
            aria-pressed={game === chosen}
            onClick={() => choose(game).catch(refused)}
          >
            {capitalised(game)}
          </button>
        ))}
      </div>
      {match && <p class="explanation">{state?.games.find(({ name }) => name === match.game)?.about}</p>}
      {match && <Scores match={match} you={you} />}
      {state === null && <p class="aside">No word of the games.</p>}
    </section>
  );
}

function Scores({ match: { game, scores, winner }, you }: { match: Match; you?: string }): VNode {
  // Teams keep their sides.
  const ranked = game === "pong" ? scores : scores.toSorted((a, b) => b.score - a.score);
  const listed = ranked.filter(({ name }, i) => i < LISTED_SCORES || name === you);
  return (
    <ul class="scores" aria-label="Scores">
      {listed.map(({ name, score, colour }, i) => (
        <li key={i} class={name === winner ? "winner" : ""}>
          <span class="swatch" style={{ background: `rgb(${colour.join(" ")})` }} />
          <span>{name === you ? <b>You</b> : name}</span> <strong>{score}</strong>
        </li>
      ))}
      {ranked.length > listed.length && <li>and {ranked.length - listed.length} more</li>}
    </ul>
  );
}

/** What to call out over the floor before and after a match. */
export function callOf({ game, phase, winner }: Match, you?: string): string | undefined {
  if (phase === "ready") return `${capitalised(game)}: stand on the floor to take part`;
  if (phase === "on") return undefined;
  return winner === undefined ? `${capitalised(game)} is over` : winner === you ? "You win!" : `${winner} wins`;
}
