import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../needs.ts";

/** A folder may import only from itself and from those of a higher number. */
const LAYERS: Record<string, number> = { exhibit: 1, calibration: 2, edge: 3, brain: 3, mqtt: 4, firmware: 4, core: 5 };

const imports = new Map(
  readdirSync(ROOT).filter((folder) => folder in LAYERS)
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, String(file))))
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const found = Deno.readTextFileSync(join(ROOT, file)).matchAll(/(?:from |import[ (])"(\.[^"]+\.tsx?)"/g);
      return [file, [...found].map(([, path]) => join(dirname(file), path))];
    }),
);

Deno.test("imports point down the layers, and edge and brain never meet", () => {
  assert.ok(imports.get("edge/floor/agent.ts")!.includes("mqtt/agent.ts"));
  const wrong = [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => {
      const [from, to] = [file, target].map((path) => path.split("/")[0]);
      return from !== to && !(LAYERS[to] > LAYERS[from]);
    }).map((target) => `${file} imports ${target}`)
  );
  assert.deepEqual(wrong, []);
});

Deno.test("no file imports itself by way of others", () => {
  const cleared = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    if (cleared.has(file)) return;
    assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" > "));
    for (const target of imports.get(file) ?? []) visit(target, [...trail, file]);
    cleared.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
});
