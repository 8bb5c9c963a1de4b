/** A track matches a person within this distance. */
const MATCH_M = 0.66;

export interface Place {
  t_s: number;
  id: number | string;
  x_m: number;
  y_m: number;
}

/** Identity F1 (Ristani and others 2016), mean absolute error in head count, and median error over matched pairs. */
export function score(truth: readonly Place[], tracks: readonly Place[]) {
  const bySample = (places: readonly Place[]) => Map.groupBy(places, ({ t_s }) => Math.round(t_s * 10));
  const indexed = (places: readonly Place[]) =>
    new Map([...new Set(places.map(({ id }) => id))].map((id, i) => [id, i]));
  const people = bySample(truth);
  const found = bySample(tracks);
  const row = indexed(truth);
  const column = indexed(tracks);
  const errors_m = new Map<number, number[]>();
  const width = Math.max(row.size, column.size);
  for (const [sample, present] of people) {
    for (const person of present) {
      for (const track of found.get(sample) ?? []) {
        const error_m = Math.sqrt((person.x_m - track.x_m) ** 2 + (person.y_m - track.y_m) ** 2);
        if (error_m > MATCH_M) continue;
        const pair = row.get(person.id)! * width + column.get(track.id)!;
        if (!errors_m.get(pair)?.push(error_m)) errors_m.set(pair, [error_m]);
      }
    }
  }
  const gains = Array.from({ length: row.size }, () => new Float64Array(width));
  for (const [pair, { length }] of errors_m) gains[Math.floor(pair / width)][pair % width] = length;
  const matched_m = bestAssignment(gains).flatMap((track, person) => errors_m.get(person * width + track) ?? []);

  const samples = [...people.keys(), ...found.keys()];
  const first = Math.min(...samples);
  const last = Math.max(...samples);
  let miscount = 0;
  for (let sample = first; sample <= last; sample++) {
    miscount += Math.abs((people.get(sample)?.length ?? 0) - (found.get(sample)?.length ?? 0));
  }
  return {
    f1: 2 * matched_m.length / (truth.length + tracks.length),
    count_error: miscount / (last - first + 1),
    position_error_m: median(matched_m),
  };
}

export function median(values: readonly number[]) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The column for each row that gives the greatest total (the Hungarian method). Needs no fewer columns than rows. */
export function bestAssignment(gains: readonly ArrayLike<number>[]) {
  const columns = gains[0]?.length ?? 0;
  const rowPrice = new Float64Array(gains.length);
  const columnPrice = new Float64Array(columns + 1);
  const holder = new Int32Array(columns + 1).fill(-1);
  for (let row = 0; row < gains.length; row++) {
    const slack = new Float64Array(columns).fill(Infinity);
    const via = new Int32Array(columns);
    const seen = new Uint8Array(columns + 1);
    let at = columns;
    for (holder[at] = row; holder[at] >= 0;) {
      seen[at] = 1;
      let next = -1;
      for (let c = 0; c < columns; c++) {
        if (seen[c]) continue;
        const cost = -gains[holder[at]][c] - rowPrice[holder[at]] - columnPrice[c];
        if (cost < slack[c]) {
          slack[c] = cost;
          via[c] = at;
        }
        if (next < 0 || slack[c] < slack[next]) next = c;
      }
      const step = slack[next];
      for (let c = 0; c <= columns; c++) {
        if (!seen[c]) slack[c] -= step;
        else {
          rowPrice[holder[c]] += step;
          columnPrice[c] -= step;
        }
      }
      at = next;
    }
    for (; at !== columns; at = via[at]) holder[at] = holder[via[at]];
  }
  return gains.map((_, row) => holder.indexOf(row));
}
