// Run by disk_test.ts, with a tiny file system at the path given. Prints what a site did when that filled.
import fs from "node:fs";
import { z } from "zod";
import { RealClock } from "../../../core/clock.ts";
import { FolderStore } from "../../../core/store.ts";
import { logFiles } from "../../../exhibit/operations/supervisor/log_files.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { saver } from "../../../mqtt/saver.ts";
import { probe } from "../../support/probe.ts";

const disk = Deno.args[0];
const clock = new RealClock();
const format = { name: "cues", version: 1, schema: z.string() };
const store = () => new FolderStore(`${disk}/group`, () => {});
await using group = await probe("group", { clock, connect: new LocalBroker(clock).connect, store: store() });
const save = saver(group.context, format);
await save("old");
fs.writeFileSync(`${disk}/filler`, new Uint8Array(40_000));
for (let i = 0; i < 3; i++) await save("new".repeat(10_000));
const log = logFiles(disk, "brain", 1, clock);
for (let i = 0; i < 100; i++) log("error", "group", "x".repeat(1000));
const whileFull = { kept: await store().load(format), files: fs.readdirSync(`${disk}/group`), lines: [...group.lines] };
for (const name of ["filler", "logs"]) fs.rmSync(`${disk}/${name}`, { recursive: true });
await save("new");
console.log(JSON.stringify({ ...whileFull, afterwards: await store().load(format) }));
