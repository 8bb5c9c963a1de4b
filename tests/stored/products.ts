// What commands and agents make for users to keep.
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { crc32 } from "node:zlib";
import { VisitorDatabase } from "../../brain/room/visitors/database.ts";
import { featureCount } from "../../edge/microphones/what/features.ts";
import { readLessons } from "../../edge/microphones/what/lesson_file.ts";
import { FEATURE_COUNT } from "../../edge/speech/features.ts";
import { classify } from "../../edge/speech/model.ts";
import { readModel } from "../../edge/speech/model_file.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { siteOf } from "../../exhibit/recording/enclosed_site.ts";
import { Recording } from "../../exhibit/recording/recording.ts";
import { decodeConfig } from "../../firmware/tile_config.ts";
import { decode } from "../../mqtt/payload.ts";
import type { Topic } from "../../mqtt/topic.ts";
import { assertValues, NEWER, newerJson, raised, type Sample } from "./sample.ts";

const START_MS = Date.UTC(2027, 4, 15, 9);
/** In an SQLite file's header. */
const USER_VERSION_AT = 63;

function emotionModel(method: string, declared: string[]): Sample {
  return {
    row: "An emotion model",
    file: `emotion-${method}.json`,
    declared,
    newer: newerJson,
    async open(file) {
      const model = await readModel(file);
      // It was trained on measures whose first three were near 2 in anger, and near -2 in calm.
      const verdict = (level: number) => classify(model, [new Float64Array(FEATURE_COUNT).fill(level, 0, 3)]).emotion;
      assert.deepEqual([model.method, verdict(2), verdict(-2)], [method, "anger", "calm"]);
    },
  };
}

export const PRODUCTS: readonly Sample[] = [
  emotionModel("discriminant", ["edge/speech/model_file.ts"]),
  emotionModel("thesis", []),
  {
    row: "NAME.sound.json",
    file: "word.sound.json",
    declared: ["edge/microphones/what/lesson_file.ts"],
    newer: newerJson,
    async open(file) {
      const [{ name, isWord, quorum, limit, takes }] = await readLessons([file]);
      const start = Array.from(takes[0].subarray(0, 3), (each) => Math.round(127 * each));
      assert.deepEqual([name, quorum, takes.length, featureCount(false), featureCount(true)], ["word", 2, 3, 25, 64]);
      // Only the sample of version 2 has phones.
      assert.deepEqual([limit, start], isWord ? [0.483, [18, 8, 7]] : [0.4, [21, -50, -33]]);
    },
  },
  {
    row: "visitors/visitors.sqlite",
    file: "visitors/visitors.sqlite",
    declared: ["brain/room/visitors/database.ts"],
    newer: (bytes) => bytes.with(USER_VERSION_AT, NEWER),
    open(file) {
      using database = new VisitorDatabase(file);
      const walker = { id: 11, x_m: 2.5, y_m: 0.5, speed_m_s: 1, heading_rad: 0, weight_kg: 72, age_s: 2, people: 1 };
      database.add([{ t_ms: START_MS + 2000, tracks: [walker] }]);
      using reader = new DatabaseSync(file, { readOnly: true });
      const rows = reader.prepare(
        "SELECT track, weight_kg, t_ms - first_ms, x_m FROM visitors JOIN points ON visitor = id ORDER BY track, t_ms",
      ).all();
      assert.deepEqual(rows.map(Object.values), [[11, 72, 0, 0], [11, 72, 1000, 1.25], [11, 72, 2000, 2.5], [
        12,
        30,
        0,
        -1,
      ]]);
    },
  },
  {
    row: "*.mcap",
    file: "recording.mcap",
    newer: raised(/version[^]{4}/),
    declared: ["exhibit/recording/preface.ts"],
    async open(file) {
      const recording = new Recording([file]);
      assertValues(recording.about, { site: "mini", start_ms: START_MS, time_zone: "Europe/Zurich" });
      const messages = Array.from(recording.entries(), ({ address: { channel, declared }, payload }) => [
        channel,
        declared ? decode(declared as Topic<unknown>, Uint8Array.from(payload)) : new TextDecoder().decode(payload),
      ]);
      assertValues(Object.fromEntries(messages), {
        $state: "ready",
        "mode.value.mode": "explore",
        "tracks.value.tracks.0.x_m": 0.25,
        "load.value": { tiles: [0, 4], kg: [70.25, 3.5] },
        "load.seq": 5,
        "load.t_ms": START_MS + 1000,
        "colours.value.answers_ms": START_MS,
        "colours.value.rgb.20": 200,
        "paint.value.dabs": Uint8Array.of(3, 0, 255, 128, 0, 200),
        "patches.value": { width: 2, height: 1, grey: Uint8Array.of(1, 2, 3, 4) },
      });
      await using stack = new AsyncDisposableStack();
      assert.equal((await siteOf(recording, {}, KINDS, stack)).floor!.layout.tiles[1].name, "east");
    },
  },
  {
    row: "AGENT.configs.json",
    file: "firmware/floor.configs.json",
    declared: ["firmware/tile_config.ts"],
    refusal: /a tile would refuse it/,
    newer(bytes) {
      const configs = JSON.parse(new TextDecoder().decode(bytes));
      const config = Uint8Array.fromHex(configs.tiles[0].bytes).with(0, NEWER);
      new DataView(config.buffer).setUint32(config.length - 4, crc32(config.subarray(0, -4)), true);
      return new TextEncoder().encode(JSON.stringify({ version: NEWER, tiles: [{ bytes: config.toHex() }] }));
    },
    open(file) {
      const config = decodeConfig(Uint8Array.fromHex(JSON.parse(Deno.readTextFileSync(file)).tiles[0].bytes));
      assert.ok(config, "a tile would refuse it");
      assertValues(config, { on: 200, off: 120, span: 1500, heavy_rgb: [255, 64, 160], fade: 82, cut_out_c: 85 });
    },
  },
];
