// The console's weight, dragged about among Ada's visitors in virtual time.
import { apart, nearestTo } from "../../../../core/floor_layout.ts";
import { Random } from "../../../../core/random.ts";
import { Weights } from "../../../../exhibit/components/room/page/weights.ts";
import { openStage } from "../../../../exhibit/experiments/stage.ts";
import { HOLD, TRACKS, type Visitor } from "../../../../mqtt/topics/room.ts";
import { PRESS } from "../../../../mqtt/topics/twin.ts";

/** As in the scoring of tracks. */
const MATCH_M = 0.66;
const PAUSE_S = 1.5;

/** Walks straight to one random place after another, and counts the walks that end with another id than they began with. */
export async function walksAmongVisitors(seed: number, walks: number) {
  await using stage = await openStage("ada", { seed, agents: ["floor", "tracker", "modes", "effects", "identify"] });
  let tracks: readonly Visitor[] = [];
  stage.bus.subscribe(TRACKS, (frame) => tracks = frame.tracks);
  const weights = new Weights(stage.clock, (presser, { x_m, y_m }, kg) => {
    stage.bus.request(PRESS, "twin", { presser, x_m, y_m, kg, walk: true }).catch(() => {});
  });
  weights.kg = 70;
  await stage.ask(HOLD, { mode: "explore" });
  while (tracks.length < 20) await stage.run(1);

  const random = new Random(`walks ${seed}`);
  let place = { x_m: 4, y_m: -4 };
  weights.put("mouse", place);
  await stage.run(PAUSE_S);
  let id = nearestTo(place, tracks, MATCH_M)?.id;
  let changes = 0;
  for (let walk = 0; walk < walks; walk++) {
    place = { x_m: random.uniform(-5.5, 5.5), y_m: random.uniform(-4.5, 4.5) };
    weights.walk("mouse", place);
    while (weights.placeOf("mouse") !== place) await stage.run(0.1);
    await stage.run(PAUSE_S);
    if (tracks.some((track) => track.id === id && apart(track, place) <= MATCH_M)) continue;
    changes++;
    id = nearestTo(place, tracks, MATCH_M)?.id;
  }
  return changes;
}
