// Measures the tracker of legs where it is weakest: in empty rooms that flicker, and on someone whom it can hardly see.
import { Random } from "../../../../core/random.ts";
import { trackScans } from "../../../../exhibit/components/scanners/recording.ts";
import { NOBODY, person, type Rig, scan, STUDIO } from "./scenes.ts";

const ROOMS = 25;
const RIGS: Record<string, Partial<Rig>> = {
  "10 Hz and 0.36°": {},
  "40 Hz and 0.5°": { rate_hz: 40, step_deg: 0.5 },
  "7.5 Hz and 1°": { rate_hz: 7.5, step_deg: 1, span_deg: 360 },
  "a large room, with 3 cm of noise": {
    size_m: [16, 12],
    poses: [{ x_m: 0, y_m: -5.5, yaw_deg: 90 }],
    flaws: { reach_m: 12, noise_m: 0.03, lost: 0.1, mixed: 0.4 },
  },
};

for (const [name, changes] of Object.entries(RIGS)) {
  let haunted = 0;
  for (let seed = 0; seed < ROOMS; seed++) {
    const { scanners } = scan({ ...STUDIO, flickers: 25, ...changes }, NOBODY, new Random(`empty/${seed}`), 40);
    if (!trackScans(scanners).next().done) haunted++;
  }
  console.log(`${name}: ${haunted} of ${ROOMS} empty rooms give a false track`);
}

for (const [name, black, mixed] of [["plain", 0, 0.1], ["black", 0.3, 0.4]] as const) {
  const rig = { ...STUDIO, flickers: 0, empty_s: 2, step_deg: 0.8, black, flaws: { ...STUDIO.flaws, mixed } };
  const kept = [2, 3, 4, 5, 6, 7].filter((seed) => {
    let t_s = 0;
    const people = {
      step: (dt_s: number) => t_s += dt_s,
      people: () => [person(0, { x_m: Math.min(1, t_s - 2), y_m: 1 })],
    };
    const rows = [...trackScans(scan(rig, people, new Random(seed), 606).scanners)].filter((row) => row.t_s >= 6);
    return rows.length === 6000 && rows.every(({ id }) => id === rows[0].id);
  });
  console.log(`In ${name} trousers, ${kept.length} of 6 who stand for ten minutes keep their track throughout`);
}
