import { statSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import type { TimeRange } from "../../../core/clock_history.ts";
import { causeOf, Failure } from "../../../core/errors.ts";
import { newerFormat } from "../../../core/store.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";

const VERSION = 1;

const SCHEMA = `
  CREATE TABLE visitors (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    track INTEGER NOT NULL,
    first_ms INTEGER NOT NULL,
    last_ms INTEGER NOT NULL,
    weight_kg REAL NOT NULL,
    people INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX visitors_by_time ON visitors (last_ms);
  CREATE TABLE points (
    visitor INTEGER NOT NULL REFERENCES visitors (id) ON DELETE CASCADE,
    t_ms INTEGER NOT NULL,
    x_m REAL NOT NULL,
    y_m REAL NOT NULL,
    speed_m_s REAL NOT NULL,
    heading_rad REAL NOT NULL,
    PRIMARY KEY (visitor, t_ms)
  ) STRICT, WITHOUT ROWID;
  PRAGMA user_version = ${VERSION};`;

/** Everyone on the floor at one moment of site time. */
export interface Sample {
  readonly t_ms: number;
  readonly tracks: readonly Visitor[];
}

/** A track that was not seen for this long and is seen again belongs to another run of the tracker. */
const SAME_VISIT_MS = 60_000;

/** Visitors' paths and weights, in SQLite. Other programs may read the file while it is written. */
export class VisitorDatabase implements Disposable {
  /** Its file was there, and had nothing in it. */
  readonly wasEmptied: boolean;
  readonly #db: DatabaseSync;
  /** Deleted visitors can still be read in the write-ahead log, or in the file behind it. An earlier run may have left some. */
  #hasRemains = true;
  /** The row of each track in the latest sample. */
  #rows = new Map<number, number>();

  constructor(file: string) {
    try {
      this.wasEmptied = file !== "" && statSync(file, { throwIfNoEntry: false })?.size === 0;
      this.#db = new DatabaseSync(file);
    } catch (error) {
      throw new Failure(`cannot open ${file}: ${causeOf(error)}`);
    }
    try {
      const version = this.#number("PRAGMA user_version");
      if (version > VERSION) throw newerFormat(file, version, VERSION);
      // With a write-ahead log, a power cut can lose the last transactions but cannot damage the file.
      this.#db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON");
      if (version === 0) this.#transaction(() => this.#db.exec(SCHEMA));
    } catch (error) {
      this.#db.close();
      if (error instanceof Failure) throw error;
      const isDamaged = /not a database|malformed/.test(causeOf(error));
      const remedy = isDamaged ? "move it away to start a new one" : "check that its disk is not full or read-only";
      throw new Failure(`cannot use ${file}: ${causeOf(error)}; ${remedy}`);
    }
  }

  /** Stores all of the samples, or none. */
  add(samples: readonly Sample[]): void {
    const find = this.#db.prepare("SELECT max(id) AS id FROM visitors WHERE last_ms > ? AND track = ?");
    const insert = this.#db.prepare("INSERT INTO visitors VALUES (NULL, ?1, ?2, ?2, 0, 0)");
    const update = this.#db.prepare("UPDATE visitors SET last_ms = ?, weight_kg = ?, people = ? WHERE id = ?");
    const point = this.#db.prepare("INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?, ?, ?)");
    let rows = this.#rows;
    this.#transaction(() => {
      for (const sample of samples) {
        const t_ms = Math.round(sample.t_ms);
        const before = rows;
        rows = new Map();
        for (const { id, x_m, y_m, speed_m_s, heading_rad, weight_kg: given_kg, weighed, people } of sample.tracks) {
          // A nominal weight must not pass for a measured one.
          const weight_kg = weighed === false ? 0 : given_kg;
          const known = before.get(id) ?? find.get(t_ms - SAME_VISIT_MS, id)?.id;
          let row = Number(known ?? 0);
          if (update.run(t_ms, weight_kg, people, row).changes === 0) {
            row = Number(insert.run(id, t_ms).lastInsertRowid);
            update.run(t_ms, weight_kg, people, row);
          }
          point.run(row, t_ms, x_m, y_m, speed_m_s, heading_rad);
          rows.set(id, row);
        }
      }
    });
    this.#rows = rows;
  }

  /** Deletes up to `most` visitors from each range of the times when they were last seen, with their paths. */
  forget(ranges: readonly TimeRange[], most: number): void {
    const remove = this.#db.prepare(
      "DELETE FROM visitors WHERE id IN (SELECT id FROM visitors WHERE last_ms >= ? AND last_ms < ? LIMIT ?)",
    );
    for (const [from_ms, to_ms] of ranges) {
      if (remove.run(from_ms, to_ms, most).changes > 0) this.#hasRemains = true;
    }
  }

  /** Overwrites what is left of deleted visitors. Returns false if another program's reading has prevented that. */
  erase(): boolean {
    // The pragma's first column is 1 if it could not finish.
    if (this.#hasRemains) this.#hasRemains = this.#number("PRAGMA wal_checkpoint(TRUNCATE)") !== 0;
    return !this.#hasRemains;
  }

  /** When the last visitor of each day was seen. */
  lastTimes_ms(): number[] {
    const rows = this.#db.prepare("SELECT max(last_ms) AS t_ms FROM visitors GROUP BY last_ms / 86400000").all();
    return rows.map(({ t_ms }) => Number(t_ms));
  }

  count(): number {
    return this.#number("SELECT count(*) FROM visitors");
  }

  [Symbol.dispose](): void {
    this.#db.close();
  }

  #number(query: string): number {
    return Number(Object.values(this.#db.prepare(query).get() ?? {})[0]);
  }

  #transaction(work: () => void): void {
    this.#db.exec("BEGIN");
    try {
      work();
      this.#db.exec("COMMIT");
    } finally {
      if (this.#db.isTransaction) this.#db.exec("ROLLBACK");
    }
  }
}
