import { clamp } from "../../../../core/arithmetic.ts";
import type { Cancel } from "../../../../core/clock.ts";
import type { Note } from "../../../../mqtt/topics/music.ts";
import type { Connection } from "../../../console/page/connection.ts";
import { Synthesiser } from "./synthesiser.ts";

/** Every note is played this late, which covers its way through the console. */
const BEHIND_S = 0.08;
/** A note that is later than this is dropped, and so is one that is further ahead than this. */
const TIMELY_S = { late: 0.25, ahead: 10 };
/** The audio's clock moves in steps. Its offset from site time is kept until it is out by more than this. */
const SLIP_S = 0.04;
const WIDTH = { events: 0.9, tracks: 0.45 };

/** Plays the site's notes at their times, also while the page is hidden. */
export function playNotes(connection: Connection, audio: AudioContext): Cancel {
  const synthesiser = new Synthesiser(audio);
  const xs_m = connection.site?.cells?.tiles.map(({ x_m }) => x_m) ?? [0];
  const left_m = Math.min(...xs_m);
  const right_m = Math.max(...xs_m);
  // An event sounds where it is on the Room page, and the music's tracks sit like an orchestra.
  const panOf = ({ x_m, track }: Note): number =>
    x_m === undefined
      ? WIDTH.tracks * Math.sin(2.4 * ((track ?? 1) - 1))
      : WIDTH.events * clamp((2 * x_m - left_m - right_m) / (right_m - left_m || 1), -1, 1);
  let offset_s = Infinity;
  return connection.watch("notes", () => {
    if (audio.state !== "running") return;
    const now_s = audio.currentTime;
    const measured_s = now_s - connection.time.now_ms() / 1000;
    if (Math.abs(measured_s - offset_s) > SLIP_S) offset_s = measured_s;
    for (const note of connection.value("notes") ?? []) {
      const at_s = note.at_ms / 1000 + offset_s + BEHIND_S;
      if (at_s < now_s - TIMELY_S.late || at_s > now_s + TIMELY_S.ahead) continue;
      synthesiser.play(note, Math.max(at_s, now_s), panOf(note));
    }
  }, { unseen: true });
}
