import { Buffer } from "node:buffer";

/** Fitted weights, as 16-bit floats in Base64. Each row ends with its bias. */
export interface Wiring {
  /** One row for each receptive field. */
  readonly fields: string;
  /** One row for each cell, over the fields. */
  readonly cells: string;
  readonly field_count: number;
}

function unpacked(weights: string): Float32Array {
  return Float32Array.from(new Float16Array(Uint8Array.from(Buffer.from(weights, "base64")).buffer));
}

/** Rectified receptive fields, and cells that sum them and compete (Eng and others 2003, section 4.2.2). */
export class Population {
  readonly #fields: Float32Array;
  readonly #cells: Float32Array;
  readonly #count: number;

  constructor({ fields, cells, field_count }: Wiring) {
    [this.#fields, this.#cells, this.#count] = [unpacked(fields), unpacked(cells), field_count];
  }

  /** Each cell's share of the activity. The first cell stands for "none of these". */
  respond(input: Float32Array): Float32Array {
    const drives = weigh(this.#cells, weigh(this.#fields, input, this.#count).map((each) => Math.max(0, each)));
    const most = Math.max(...drives);
    const activities = drives.map((drive) => Math.exp(drive - most));
    const total = activities.reduce((sum, each) => sum + each);
    return activities.map((each) => each / total);
  }
}

function weigh(rows: Float32Array, input: Float32Array, count = rows.length / (input.length + 1)): Float32Array {
  const sums = new Float32Array(count);
  for (let row = 0, at = 0; row < count; row++) {
    let sum = 0;
    for (let i = 0; i < input.length; i++) sum += rows[at++] * input[i];
    sums[row] = sum + rows[at++];
  }
  return sums;
}
