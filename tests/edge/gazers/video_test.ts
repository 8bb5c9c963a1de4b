import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { RealClock } from "../../../core/clock.ts";
import { FolderStore } from "../../../core/store.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { Archive } from "../../../edge/gazers/video/archive.ts";
import { videoSchema } from "../../../edge/gazers/video/config.ts";
import { Feed } from "../../../edge/gazers/video/feed.ts";
import { mjpegBody } from "../../../edge/gazers/video/mjpeg.ts";
import { offerPictures } from "../../../edge/gazers/video/pictures.ts";
import { keepAges } from "../../../mqtt/ageing.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { CLIP, SNAPSHOT } from "../../../mqtt/topics/gazers.ts";
import { demo, serve } from "../../exhibit/console/demo.ts";
import { scratch, testWith } from "../../needs.ts";
import { innervate, launch } from "../../support/cli.ts";
import { probe } from "../../support/probe.ts";
import { until } from "../../support/waiting.ts";
import { STUDIO } from "./studio.ts";

const ON = ["--set", "agents.gazers.pictures.enabled=true"];
const PICTURES = { enabled: true, keep: 3600, disk_mb: 10, port: 0, listen: "127.0.0.1" };

/** Two seconds of 720 × 576 with wide pixels, as analogue capture gives: red above and blue below. */
async function makeFilm(file: string) {
  const source = "color=blue:720x576:d=2,drawbox=h=288:c=red:t=fill,setdar=4/3";
  const { code } = await launch("ffmpeg", ["-f", "lavfi", "-i", source, "-c:v", "mpeg4", `file:${file}`]).done;
  assert.equal(code, 0);
}

async function ffprobe(...input: string[]) {
  const args = ["-v", "error", "-of", "json", "-show_streams", "-show_format", ...input];
  const { streams: [{ codec_name, width, height }], format } = (await launch("ffprobe", args).done).json();
  return { kind: `${codec_name} ${width}x${height}`, length_s: Number(format.duration) };
}

async function camera(video: object, folder: string, clock: RealClock | VirtualClock = new RealClock()) {
  const site = { name: "lab", folder };
  const store = new FolderStore(join(folder, "state"), () => {});
  const agent = await probe("gazers", { clock, connect: new LocalBroker(clock).connect, site, store });
  return { ...agent, ...agent.watch(), feed: new Feed("eye", videoSchema.parse(video), agent.context) };
}

testWith(
  ["ffmpeg"],
  "a file leaves as MJPEG, a snapshot and a clip that ffprobe reads, to those with the login",
  async () => {
    using folder = scratch();
    const name = "-i a:b'c.avi";
    await makeFilm(join(folder.path, name));
    await using eye = await camera({ source: `file:${name}`, upside_down: true }, folder.path);
    const login = { username: "ada", password: { file: folder.write("secret", "sesame") } };
    const url = (await offerPictures({ ...PICTURES, ...login }, () => eye.feed, eye.context))!;
    const inside = (address: string) => address.replace("//", "//ada:sesame@");
    const headers = { Authorization: `Basic ${btoa("ada:sesame")}` };
    assert.equal(
      (await ffprobe("-analyzeduration", "1", "-f", "mpjpeg", inside(`${url}live/eye`))).kind,
      "mjpeg 640x480",
    );
    const patient = { timeout_ms: 30_000 };
    const snapshot = await eye.bus.request(SNAPSHOT, "gazers", { gazer: "eye" }, patient);
    assert.equal((await ffprobe(inside(snapshot.url))).kind, "mjpeg 640x480");
    await eye.bus.request(CLIP, "gazers", { gazer: "eye", length_s: 1.5 }, patient);
    const { files } = await (await fetch(`${url}stored`, { headers })).json();
    const clip = await ffprobe(join(folder.path, "state/pictures", files[1].file));
    assert(clip.kind === "h264 640x480", JSON.stringify(clip));
    assert(Math.abs(clip.length_s - 1.5) < 0.2, JSON.stringify(clip));

    const [red, , blue] = (await eye.feed.fresh()).rgb;
    assert(blue > 200, "the top is what was the bottom");
    assert(red < 50, "the top is what was the bottom");
    const status = (address: string, headers = {}) =>
      fetch(address, { headers }).then((r) => r.bytes().then(() => r.status));
    assert.equal(await status(snapshot.url), 401);
    assert.equal(await status(snapshot.url, { ...headers, Origin: "http://elsewhere.example" }), 403);
    assert.equal(await status(`${url}stored/..%2F..%2Fsecret`, headers), 404);

    await using off = await camera({ source: `file:${name}` }, folder.path);
    assert.equal(await offerPictures({ ...PICTURES, enabled: false }, () => off.feed, off.context), undefined);
    assert.deepEqual(readdirSync(join(folder.path, "state/pictures")), [], "switching pictures off deletes them");
  },
);

testWith(["ffmpeg"], "a source that fails raises one alert, and pictures come once it is there", async () => {
  using folder = scratch();
  await using eye = await camera({ source: "file:late.avi" }, folder.path);
  await assert.rejects(eye.feed.next(), /eye has no video: ffmpeg says: .*No such file/);
  await makeFilm(join(folder.path, "draft.avi"));
  await Deno.rename(join(folder.path, "draft.avi"), join(folder.path, "late.avi"));
  await until("the alert to end", () => eye.raised.length > 0 && eye.alerts.size === 0);
  assert.deepEqual(eye.raised, ["gazers/video-eye"]);
});

testWith(["ffmpeg"], "a stream that stalls is dropped and tried again, and no alert shows its password", async () => {
  using folder = scratch();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const clock = new VirtualClock();
  await using eye = await camera(
    { source: `http://me:hush@127.0.0.1:${listener.addr.port}/a?key=hush` },
    folder.path,
    clock,
  );
  eye.feed.watch(() => {});
  using _first = await listener.accept();
  await until("the alert", () => clock.advance(500).then(() => eye.alerts.size > 0));
  assert.match(eye.alerts.get("gazers/video-eye")!, /no picture comes/);
  await clock.advance(1000);
  (await listener.accept()).close();

  await using other = await camera(
    { source: `http://me:hush@127.0.0.1:${listener.addr.port}/a?key=hush` },
    folder.path,
  );
  listener.close();
  const { message } = await other.feed.next().catch((error) => error);
  assert(/127\.0\.0\.1/.test(message), message);
  assert(!/hush/.test(message), message);
});

Deno.test("stored pictures expire on time and across a restart, and the oldest make room", async () => {
  using folder = scratch();
  const clock = new VirtualClock();
  await using gazers = await probe("gazers", { clock, connect: new LocalBroker(clock).connect });
  const open = async () => {
    const ageing = await keepAges({ things: "", now_ms: () => clock.wall_ms(), dates_ms: () => [] }, gazers.context);
    const archive = new Archive(folder.path, { keep_s: 60, most_bytes: 250 }, clock, ageing);
    await archive.open();
    return archive;
  };
  const first = await open();
  const files = [];
  for (let i = 0; i < 3; i++, await clock.advance(10_000)) {
    files.push((await first.add("a", "jpg", new Uint8Array(100))).file);
  }
  assert.deepEqual(readdirSync(folder.path).sort(), files.slice(1));
  await assert.rejects(first.add("a", "mp4", new Uint8Array(251)), /larger than all the room/);
  folder.write(`${files[2]}.77.tmp`, "a draft that a power cut left");
  folder.write("2031-01-01T000000.000Z_a.jpg", "taken by a wrong clock");
  await clock.advance(45_000);
  const second = await open();
  assert.deepEqual(readdirSync(folder.path), [files[2]]);
  await clock.advance(5000);
  assert.equal(second.pathOf(files[2]), undefined);
  await second.sweep();
  assert.equal(existsSync(join(folder.path, files[2])), false);

  const { file } = await second.add("a", "jpg", new Uint8Array(100));
  const wall_ms = clock.wall_ms.bind(clock);
  clock.wall_ms = () => wall_ms() + 360 * 86_400_000;
  await second.sweep();
  assert.deepEqual(readdirSync(folder.path), [file]);
  await clock.advance(60_000);
  await second.sweep();
  assert.deepEqual(readdirSync(folder.path), []);
});

Deno.test("a viewer who does not read is held one picture, however many come", async () => {
  let show!: (jpeg: Uint8Array) => void;
  const { body, end } = mjpegBody((listener) => (show = listener, () => {}), () => {});
  const reader = body.getReader();
  await reader.read();
  for (let i = 0; i < 1000; i++) show(Buffer.from(`<${i}>`));
  end();
  reader.releaseLock();
  assert.deepEqual(Buffer.concat(await Array.fromAsync(body)).toString().match(/<\d+>/g), ["<0>"]);
});

testWith(["ffmpeg"], "the console passes the twin's video through, behind its own guards", async () => {
  await using run = await demo(STUDIO, ...ON);
  const live = `${run.url}gazers/gazers/dome/live`;
  await until("the agent's announcement", async () => {
    const response = await fetch(live);
    await response.body!.cancel();
    return response.ok;
  });
  assert.equal((await ffprobe("-analyzeduration", "1", "-f", "mpjpeg", live)).kind, "mjpeg 320x240");
  const rebound = await new Promise((resolve) =>
    http.get(
      live,
      { headers: { Host: "elsewhere.example" }, agent: false },
      (r) => r.resume().on("end", () => resolve(r.statusCode)),
    )
  );
  assert.equal(rebound, 403);
  assert.match(await (await fetch(`${run.url}gazers/gazers/nobody/live`)).text(), /no gazer "nobody"/);
  const watching = await fetch(live);
  const { code, stderr } = await run.stop();
  await watching.bytes().catch(() => {});
  assert(code === 0, stderr);
  assert(!/error/i.test(stderr), stderr);
});

Deno.test("the console refuses while pictures are off, and without ffmpeg the demo runs and says what is missing", async () => {
  const args = ["demo", STUDIO, "--port", "0", "--mqtt-port", "0"];
  for (
    const [flags, status, text] of [[[], 403, /pictures of visitors are off/], [
      ON,
      503,
      /ffmpeg is not installed/,
    ]] as const
  ) {
    await using run = await serve([...args, ...flags], { PATH: "/nowhere" });
    const [given, words] = await until("the agent's announcement", async () => {
      const response = await fetch(`${run.url}gazers/gazers/dome/live`);
      const words = await response.text();
      return words.includes("not announced") ? undefined : [response.status, words] as const;
    });
    assert.match(words, text);
    assert.equal(given, status);
  }
});

Deno.test("a rehearsal serves no pictures, even where the site has them on", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const port = ["--set", `agents.gazers.pictures.port=${taken.addr.port}`];
  const { code, stderr } = await innervate("rehearse", STUDIO, "--for", "2s", ...ON, ...port);
  assert.equal(code, 0, stderr);
});
