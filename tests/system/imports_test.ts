import assert from "node:assert/strict";
import { globSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { COMPONENTS } from "../../exhibit/components/catalogue.ts";
import { ROOT } from "../needs.ts";

/** A folder may import only from itself and from those of a higher number. */
const LAYERS = { exhibit: 1, calibration: 2, edge: 3, brain: 3, mqtt: 4, firmware: 4, core: 5 };
/** The same rule holds among the folders of exhibit/, from the top down. */
const EXHIBIT = ["cli", "experiments", "components", "recording", "console", "twin", "operations", "site"];
/** Through these the rest of exhibit/ knows the components. */
const REGISTRY = ["component", "list", "catalogue", "kinds"].map((name) => `exhibit/components/${name}.ts`);
/** What every device and model is built on. The rest of edge/ and brain/ belongs to some component. */
const SHARED = [
  /^edge\/link\//,
  /^edge\/video\/addresses\.ts$/,
  // The twin's hall makes its sound at the rate at which the microphones keep it.
  /^edge\/microphones\/tape\.ts$/,
  /^brain\/(array_file|gpu\/device)\.ts$/,
  /^brain\/room\/(during|easel|latest)\.ts$/,
  /^calibration\/wizard\//,
];

const sources = globSync(`{${Object.keys(LAYERS)}}/**/*.{ts,tsx}`, { cwd: ROOT });
const matches = (pattern) =>
  new Map(sources.map((file) => {
    const found = Deno.readTextFileSync(join(ROOT, file)).matchAll(pattern);
    return [file, [...found].map(([, path]) => join(dirname(file), path))];
  }));
const imports = matches(/(?:from |import[ (])"(\.[^"]+\.tsx?)"/g);
/** Only the imports that are run when the file is: neither types nor those that are loaded on demand. */
const eager = matches(/^(?:import|export) (?!type )[^;]*?"(\.[^"]+\.tsx?)";/gm);
const isDeclaration = (file) => /^exhibit\/components\/\w+\/component\.ts$/.test(file);

const edges = (isWrong) =>
  [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => isWrong(file, target)).map((target) => `${file} imports ${target}`)
  );

function loadedBy(file) {
  const loaded = new Set([file]);
  for (const each of loaded) for (const target of eager.get(each) ?? []) loaded.add(target);
  return [...loaded];
}

Deno.test("imports point down the layers, and edge and brain never meet", () => {
  assert.ok(imports.get("edge/floor/agent.ts").includes("mqtt/agent.ts"));
  const wrong = edges((file, target) => {
    const [from, to] = [file, target].map((path) => path.split("/")[0]);
    return from !== to && !(LAYERS[to] > LAYERS[from]);
  });
  assert.deepEqual(wrong, []);
});

Deno.test("exhibit has layers of its own, and those below the components reach them only through the registry", () => {
  assert.deepEqual(readdirSync(join(ROOT, "exhibit")).sort(), [...EXHIBIT, "sites"].sort());
  const layerOf = (path) => path.startsWith("exhibit/") ? EXHIBIT.indexOf(path.split("/")[1]) : Infinity;
  assert.deepEqual(edges((file, target) => layerOf(target) < layerOf(file) && !REGISTRY.includes(target)), []);
});

Deno.test("the console, the twin, operations, recording and the site file import no device and no model", () => {
  const wrong = edges((file, target) =>
    /^exhibit\/(recording|console|twin|operations|site)\//.test(file) && /^(edge|brain|calibration)\//.test(target) &&
    !SHARED.some((pattern) => pattern.test(target))
  );
  assert.deepEqual(wrong, []);
});

Deno.test("every folder of a component is in the list, and its declaration loads no agent", () => {
  const folders = [...COMPONENTS.keys()].map((name) => `exhibit/components/${name.replace("-", "_")}/component.ts`);
  assert.deepEqual(sources.filter(isDeclaration).sort(), folders.toSorted());
  for (const file of folders) {
    assert.deepEqual(loadedBy(file).filter((each) => /^(edge|brain|calibration)\/|\/agent\.ts$/.test(each)), [], file);
  }
});

Deno.test("the process of an agent loads no kind of agent until it knows its own", () => {
  const loaded = loadedBy("exhibit/operations/supervisor/agent_main.ts");
  assert.ok(loaded.includes("exhibit/components/list.ts"));
  const others = loaded.filter((file) => /^(edge\/(?!link)|brain\/)/.test(file) || isDeclaration(file));
  assert.deepEqual(others, []);
  assert.ok(!loaded.includes("exhibit/components/catalogue.ts"));
});

Deno.test("no file imports itself by way of others, but for what a declaration loads on demand", () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    if (cleared.has(file)) return;
    assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" > "));
    const targets = isDeclaration(file) || REGISTRY.includes(file) ? eager.get(file) : imports.get(file);
    for (const target of targets ?? []) visit(target, [...trail, file]);
    cleared.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
});
