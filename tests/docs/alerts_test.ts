import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { declared } from "../../exhibit/components/catalogue.ts";
import { ROOT } from "../needs.ts";

const read = (path: string) => Deno.readTextFileSync(join(ROOT, path));
/** The first group of each match in those files. Finding none means that the source has changed its ways. */
function found(files: string, pattern: RegExp) {
  const all = globSync(files, { cwd: ROOT }).flatMap((file) => [...read(file).matchAll(pattern)].map(([, id]) => id));
  assert.ok(all.length > 0, `${pattern} is not in ${files}`);
  return all;
}
const named = (kinds: string[]) => kinds.map((kind) => `${kind}-*`);

/** Where the ids come from, for each file that raises one which it does not spell out at the call. */
const INDIRECT: Record<string, () => string[]> = {
  "brain/spiking/agent/agent.ts": () => named(found("brain/spiking/guard.ts", /\{ kind: "(.+?)"/g)),
  "edge/floor/outage.ts": () => named(found("edge/floor/*/kind.ts", /noun: "(.+?)"/g)),
  "edge/floor/tile_alerts.ts": () => found("edge/floor/tile_alerts.ts", /#set\(\s*`(.+?)`/g),
  "edge/music/port.ts": () => found("edge/music/port.ts", /["`](synthesiser.*?)["`]/g),
  "edge/projectors/projector.ts": () => named(found("edge/projectors/projector.ts", /#alert\(\s*"(.+?)"/g)),
  "exhibit/operations/watch/remote.ts": () => found("exhibit/operations/watch/*.ts", /openRemote\(\{\s*id: "(.+?)"/g),
  "exhibit/operations/watch/reporting.ts": () => [], // It passes on those of the rest of the watch.
  "exhibit/operations/watch/roll_call.ts": () =>
    found("exhibit/operations/watch/{absences,roll_call}.ts", /\bid: ["`](.+?)["`]/g),
};

/** Every alert's id, with `*` for what varies. */
function raisedInSource() {
  const ids = found("mqtt/presence.ts", /\$alert\/([a-z-]+)`/g);
  for (const file of globSync("{core,mqtt,edge,brain,calibration,exhibit}/**/*.ts", { cwd: ROOT })) {
    // The example in a doc comment raises nothing.
    const source = read(file).replace(/^ \*.*/gm, "");
    for (const [, argument] of source.matchAll(/\.raise\(\s*([^,]+),/g)) {
      const constant = /^\w+$/.test(argument) && new RegExp(`const ${argument} = (.+);`).exec(source)?.[1];
      const [, id] = /^["`]([a-z].*)["`]$/.exec(constant || argument) ?? [];
      assert.ok(id || file in INDIRECT, `${file} raises ${argument}; say in INDIRECT which ids that stands for`);
      ids.push(...id ? [id] : INDIRECT[file]());
    }
  }
  return new Set(ids.map((id) => id.replace(/\$\{.+?\}/g, "*")));
}

Deno.test("every alert in the source is declared by a component, with its effect and its remedy, and no other is", () => {
  const alerts = declared("alerts").flat();
  for (const alert of alerts) assert.equal(Object.values(alert).filter(Boolean).length, 4, alert.id);
  assert.deepEqual(new Set(alerts.map(({ id }) => id.replace(/[A-Z]+/g, "*"))), raisedInSource());
});
