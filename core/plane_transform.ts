import { Matrix, SingularValueDecomposition } from "ml-matrix";

export type Pair = readonly [number, number];
export type Transform = (point: Pair) => Pair;

/** Below this ratio of singular values, the points do not fix the transform. */
const DEGENERATE = 1e-6;

/**
 * The simplest map of the plane that takes each `from` to its `to`. Two points give a scale and an offset along each
 * axis, three an affine map, and four or more a homography, fitted by least squares. Undefined if they fix none.
 */
export function fitTransform(points: readonly { from: Pair; to: Pair }[]): Transform | undefined {
  if (points.length < 2) return undefined;
  if (points.length === 2) return scaling(points[0], points[1]);
  const source = unitSquare(points.map(({ from }) => from));
  const target = unitSquare(points.map(({ to }) => to));
  const unknowns = points.length === 3 ? 6 : 8;
  const rows = points.flatMap(({ from, to }) => {
    const [u, v] = source.into(from);
    const [x, y] = target.into(to);
    return [[u, v, 1, 0, 0, 0, -u * x, -v * x], [0, 0, 0, u, v, 1, -u * y, -v * y]].map((row) =>
      row.slice(0, unknowns)
    );
  });
  if (!rows.flat().every(Number.isFinite)) return undefined;
  const system = new SingularValueDecomposition(new Matrix(rows));
  if (1 / system.condition < DEGENERATE) return undefined;
  const solution = system.solve(Matrix.columnVector(points.flatMap(({ to }) => target.into(to))));
  const [a, b, c, d, e, f, g = 0, h = 0] = solution.to1DArray();
  const determinant = a * (e - f * h) - b * (d - f * g) + c * (d * h - e * g);
  const divisor = ([u, v]: Pair): number => g * u + h * v + 1;
  // Corners that are listed in different orders fit a map that folds the plane between them.
  if (Math.abs(determinant) < DEGENERATE || points.some(({ from }) => divisor(source.into(from)) <= 0)) {
    return undefined;
  }
  return (point) => {
    const [u, v] = source.into(point);
    const w = divisor([u, v]);
    return w > 0 ? target.outOf([(a * u + b * v + c) / w, (d * u + e * v + f) / w]) : [NaN, NaN];
  };
}

function scaling(first: { from: Pair; to: Pair }, second: { from: Pair; to: Pair }): Transform | undefined {
  const scales = [0, 1].map((axis) => (second.to[axis] - first.to[axis]) / (second.from[axis] - first.from[axis]));
  if (!scales.every((scale) => Number.isFinite(scale) && scale !== 0)) return undefined;
  const along = (point: Pair, axis: number): number => first.to[axis] + scales[axis] * (point[axis] - first.from[axis]);
  return (point) => [along(point, 0), along(point, 1)];
}

/** Moves and scales points to lie about the origin, so that the fit is as well conditioned in pixels as in metres. */
function unitSquare(points: readonly Pair[]): { into: Transform; outOf: Transform } {
  const x = points.reduce((sum, point) => sum + point[0], 0) / points.length;
  const y = points.reduce((sum, point) => sum + point[1], 0) / points.length;
  const size = Math.max(...points.map((point) => Math.hypot(point[0] - x, point[1] - y)));
  return {
    into: (point) => [(point[0] - x) / size, (point[1] - y) / size],
    outOf: (point) => [x + size * point[0], y + size * point[1]],
  };
}
