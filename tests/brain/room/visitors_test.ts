import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { globSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { VisitorDatabase } from "../../../brain/room/visitors/database.ts";
import { scratch } from "../../needs.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";

function query(state: string, sql: string) {
  using db = new DatabaseSync(`${state}/visitors/visitors.sqlite`, { readOnly: true });
  return db.prepare(sql).all() as Record<string, number>[];
}

Deno.test("a visit is stored once, with its path and weight, through a restart, until its retention ends", async () => {
  await using room = await virtualRoom("mini", [NOBODY, "agents.visitors.retention=1min"]);
  await room.run(2);
  room.stand("east", 80);
  await room.run(10);
  room.crash("visitors");
  await room.run(10);
  room.stand("east", 0);
  await room.run(55);
  const visits = query(room.state, "SELECT * FROM visitors");
  assert.equal(visits.length, 1);
  assert.ok(Math.abs(visits[0].weight_kg - 80) < 14);
  assert.ok(Math.abs(visits[0].last_ms - visits[0].first_ms - 20_000) < 2000);
  const [path] = query(room.state, "SELECT count(*) AS points, avg(x_m) AS x_m FROM points");
  assert.ok(Math.abs(path.points - 40) <= 4);
  assert.ok(Math.abs(path.x_m - 0.66) < 0.15);
  await room.run(10);
  assert.deepEqual([query(room.state, "SELECT * FROM visitors"), query(room.state, "SELECT * FROM points")], [[], []]);
});

Deno.test("an expired visitor is in none of the store's files, once nobody is in the middle of reading them", async () => {
  await using room = await virtualRoom("mini", [NOBODY, "agents.visitors.retention=20s"]);
  await room.run(2);
  room.stand("east", 80);
  await room.run(5);
  room.stand("east", 0);
  await room.run(8);
  // SQLite stores a REAL as its eight bytes, most significant first.
  const [{ x_m }] = query(room.state, "SELECT x_m FROM points WHERE x_m > 0.5 LIMIT 1");
  const trace = Buffer.alloc(8);
  trace.writeDoubleBE(x_m);
  const isReadable = () => globSync(`${room.state}/visitors/*`).some((file) => readFileSync(file).includes(trace));
  assert.ok(isReadable());
  {
    using reader = new DatabaseSync(`${room.state}/visitors/visitors.sqlite`, { readOnly: true });
    reader.exec("BEGIN; SELECT * FROM visitors");
    await room.run(90);
    assert.match(room.alerts.get("visitors/cannot-erase")!, /another program/);
  }
  await room.run(3);
  assert.deepEqual([isReadable(), room.alerts.size], [false, 0]);
});

Deno.test("a restarted tracker does not use an id again", async () => {
  await using room = await virtualRoom("mini", [NOBODY]);
  await room.run(2);
  room.stand("east", 80);
  await room.run(3);
  const [before] = room.latest.tracks;
  room.crash("tracker");
  await room.run(3);
  assert.ok(room.latest.tracks[0].id > before.id);
});

Deno.test("a database that is damaged, or from a later release, is refused and left as it is", () => {
  using folder = scratch();
  const damaged = folder.write("damaged.sqlite", "not a database at all, but somebody's notes");
  assert.throws(() => new VisitorDatabase(damaged), /cannot use .*damaged\.sqlite: file is not a database/);
  assert.match(Deno.readTextFileSync(damaged), /notes$/);
  {
    using later = new DatabaseSync(`${folder.path}/later.sqlite`);
    later.exec("PRAGMA user_version = 99");
  }
  assert.throws(() => new VisitorDatabase(`${folder.path}/later.sqlite`), /version 99.*upgrade/);
});
