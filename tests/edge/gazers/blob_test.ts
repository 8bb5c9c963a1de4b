import assert from "node:assert/strict";
import { findBlink } from "../../../edge/gazers/blob.ts";

/** 100 × 50 of dark grey, with rectangles given as left, top, width, height and brightness. */
function picture(...boxes: number[][]) {
  const rgb = new Uint8Array(3 * 100 * 50).fill(30);
  for (const [left, top, width, height, level] of boxes) {
    for (let row = top; row < top + height; row++) {
      rgb.fill(level, 3 * (100 * row + left), 3 * (100 * row + left + width));
    }
  }
  return { width: 100, height: 50, rgb };
}

const TILE = [70, 10, 10, 4, 220];

Deno.test("a blink is placed by its centroid, whatever else comes on or goes off meanwhile", () => {
  const comes = [0, 0, 30, 30, 255];
  const goes = [30, 30, 20, 20, 255];
  const blob = findBlink(picture(goes), picture(TILE, comes, goes), picture(comes));
  assert.deepEqual(blob, { x: 0.25, y: 0.13, area: 0.004, aspect: 2 });
});

Deno.test("a faint blink, a speck, and a tile with a reflection as large as itself are no sighting", () => {
  for (const boxes of [[[70, 10, 10, 4, 50]], [[70, 10, 2, 2, 220]], [TILE, [70, 30, 10, 4, 200]]]) {
    assert.equal(findBlink(picture(), picture(...boxes), picture()), undefined);
  }
});
