import { Buffer } from "node:buffer";
import type { Random } from "../../../../core/random.ts";
import type { Wiring } from "../../../../edge/microphones/what/cells.ts";

export interface Example {
  input: Float32Array;
  cell: number;
}

const BATCH = 64;
const DECAY = 0.02;

/**
 * Fits a population by AdamW on the cross-entropy. Noise on the inputs, and blending a share of the examples in pairs,
 * keep it smooth between the synthetic sounds, which is where real ones fall.
 */
export function train(
  examples: Example[],
  random: Random,
  { fields = 32, cells = 2, epochs = 10, noise = 0.1, blended = 0 },
): Wiring {
  const width = examples[0].input.length + 1;
  const second = fields * width;
  const weights = Float32Array.from({ length: second + cells * (fields + 1) }, () => random.normal(0, 0.08));
  const [slope, mean, square] = [0, 1, 2].map(() => new Float32Array(weights.length));
  const [input, hidden, errors] = [
    new Float32Array(width).fill(1),
    new Float32Array(fields + 1).fill(1),
    new Float32Array(cells),
  ];
  const jitter = Float32Array.from({ length: 65_536 + width }, () => random.normal(0, noise));
  const steps = Math.ceil(epochs * examples.length / BATCH);
  for (let step = 1; step <= steps; step++) {
    slope.fill(0);
    for (let n = 0; n < BATCH; n++) {
      const [one, other] = [0, 1].map(() => examples[random.index(examples.length)]);
      const [share, from] = [random.chance(blended) ? random.uniform() : 1, random.index(65_536)];
      for (let i = 0; i < width - 1; i++) {
        input[i] = share * one.input[i] + (1 - share) * other.input[i] + jitter[from + i];
      }
      for (let field = 0; field < fields; field++) {
        let sum = 0;
        for (let i = 0, at = field * width; i < width; i++) sum += weights[at + i] * input[i];
        hidden[field] = Math.max(0, sum);
      }
      let total = 0;
      for (let cell = 0; cell < cells; cell++) {
        let sum = 0;
        for (let i = 0; i <= fields; i++) sum += weights[second + cell * (fields + 1) + i] * hidden[i];
        total += errors[cell] = Math.exp(Math.min(sum, 60));
      }
      for (let cell = 0; cell < cells; cell++) errors[cell] /= total;
      errors[one.cell] -= share;
      errors[other.cell] -= 1 - share;
      for (let field = 0; field <= fields; field++) {
        let back = 0;
        for (let cell = 0, at = second + field; cell < cells; cell++, at += fields + 1) {
          slope[at] += errors[cell] * hidden[field];
          back += errors[cell] * weights[at];
        }
        if (field === fields || hidden[field] === 0 || Math.abs(back) < 1e-4) continue;
        for (let i = 0, at = field * width; i < width; i++) slope[at + i] += back * input[i];
      }
    }
    const rate = 0.003 * Math.min(step / 200, 1 - step / steps);
    for (let i = 0; i < weights.length; i++) {
      mean[i] += 0.1 * (slope[i] - mean[i]);
      square[i] += 0.01 * (slope[i] ** 2 - square[i]);
      weights[i] -= rate * (mean[i] / (Math.sqrt(square[i]) + 1e-6) + DECAY * weights[i]);
    }
  }
  const packed = (part: Float32Array) => Buffer.from(Float16Array.from(part).buffer).toString("base64");
  return { field_count: fields, fields: packed(weights.subarray(0, second)), cells: packed(weights.subarray(second)) };
}
