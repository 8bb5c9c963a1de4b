import { quantile } from "../../core/arithmetic.ts";
import { apart } from "../../core/floor_layout.ts";
import { Random } from "../../core/random.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import { STAND_IN } from "../../exhibit/components/microphones/twin/stand_in.ts";
import { HOST } from "../../mqtt/topics/hosts.ts";
import { type HeardSound, MAKE_SOUND, SOUND } from "../../mqtt/topics/microphones.ts";
import * as figures from "../edge/microphones/figures.ts";
import { alsaCard, CEILING, type Cue, recorded, siteText, TABLE } from "../edge/microphones/stage.ts";
import { DATA, scratch } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { onPort, probe } from "../support/probe.ts";
import { virtualRoom } from "../support/room.ts";
import { sleep, until } from "../support/waiting.ts";
import { usage } from "./process.ts";

const percent = (share: number) => `${(100 * share).toFixed(1)} %`;

/** The figures on public recordings. */
export async function hearing() {
  const { within, median_m, misses_m, false_claps } = await figures.hallClaps(DATA);
  const misses = `median ${median_m.toFixed(3)} m, worst ${Math.max(...misses_m).toFixed(3)} m`;
  console.log(`hall-claps: ${within} of ${misses_m.length} within 0.33 m, ${misses}, ${false_claps} false`);
  console.table(await figures.confusion(DATA));
  for (const [name, trials] of Object.entries(figures.KEYWORD_TRIALS)) {
    const { found, false_alarms } = await figures.keywords(DATA, trials);
    console.log(`Keywords from ${name}: found in ${percent(found)}, and in ${percent(false_alarms)} of other digits`);
  }
  (await figures.directions(DATA)).forEach((errors_deg, i) =>
    console.log(
      `Channels ${figures.SUBSETS[i]}, sources 1 to 9: ${errors_deg.map((each) => each.toFixed(1)).join(" ")}°`,
    )
  );
}

const RATE_HZ = 44_100;
const LOOP_S = 10;
const CLAPS: Cue[] = [[0.5, "clap", 1, 2], [2.5, "clap", -5, 4], [4.5, "clap", 5, -3], [6.5, "clap", -1, 0], [
  8.5,
  "clap",
  4,
  4,
]];

/** The agent's cost and delay on the real arecord, beside ffmpeg only resampling; then memory over an hour of audio. */
export async function listening() {
  const loop = recorded([...CLAPS, [1.2, "speech", 3, 3], [7, "whistle", 0, 0]], LOOP_S, {
    people: 25,
    rate_hz: RATE_HZ,
  });
  using folder = scratch();
  const share = async (pid: number) => {
    await sleep(20_000);
    const before_s = usage(pid).cpu_s;
    await sleep(60_000);
    return percent((usage(pid).cpu_s - before_s) / 60);
  };
  {
    await using card = await alsaCard(loop, RATE_HZ);
    await using broker = await startMosquitto();
    const inputs = { ceiling: { source: "alsa:hall", rate_hz: RATE_HZ, microphones: CEILING } };
    const site = folder.write(
      "site.yaml",
      siteText({ inputs }, {}, { broker: { url: `mqtt://127.0.0.1:${broker.port}` } }),
    );
    await using up = startInnervate(["up", site, "--state", folder.path, "--json"], { env: card.env });
    await using watcher = await probe("watcher", onPort(broker.port));
    await up.ready();
    const delays_ms: number[] = [];
    watcher.bus.subscribe(SOUND, ({ kind }) => {
      if (kind !== "clap" || card.turns_ms.length < 3) return;
      const after_ms = CLAPS.map(([t_s, , x, y]) => {
        const nearest_m = Math.min(...CEILING.map(({ x_m, y_m, z_m }) => Math.hypot(x_m - x, y_m - y, z_m - 1.2)));
        return performance.now() - card.turns_ms.at(-1)! - 1000 * (t_s + nearest_m / 343);
      });
      delays_ms.push(Math.min(...after_ms.filter((each) => each > 0)));
    });
    const hosts = watcher.collect(HOST);
    const { pid } = await until("the agent", () => hosts.at(-1)?.processes.find(({ name }) => name === "microphones"));
    const [own, all] = await Promise.all([share(pid!), share(up.pid)]);
    console.log(`Six channels at 44.1 kHz, with a clap every 2 s: ${own} of a core, and ${all} with the supervisor`);
    const [median, worst] = [0.5, 1].map((part) => quantile(delays_ms, part).toFixed(0));
    console.log(
      `From the first microphone to a subscriber, over ${delays_ms.length} claps: median ${median} ms, worst ${worst} ms`,
    );
  }
  {
    await using card = await alsaCard(loop, RATE_HZ);
    const pipeline =
      `arecord -q -Dhall -traw -fS16_LE -c6 -r${RATE_HZ} -F10000 | ffmpeg -v error -f s16le -ac 6 -ar ${RATE_HZ} -i - -ar 16000 -f null -`;
    await using peer = launch("timeout", ["85", "sh", "-c", pipeline], { env: card.env });
    console.log(`arecord and ffmpeg, only resampling the same: ${await share(peer.pid)}`);
  }

  const pipe = `${folder.path}/hour.wav`;
  await launch("mkfifo", [pipe]).done;
  await using hear = startInnervate(["hear", pipe, "--mics", folder.write("mics.csv", TABLE)]);
  const writer = (await Deno.open(pipe, { write: true })).writable.getWriter();
  await writer.write(wavHeader(CEILING.length, RATE_HZ));
  const bytes = encodeSamples(loop);
  const levels_mb = [] as string[];
  for (let t_s = LOOP_S; t_s <= 3600; t_s += LOOP_S) {
    await writer.write(bytes);
    if (t_s % 600 === 0) levels_mb.push(usage(hear.pid).now_mb.toFixed(0));
  }
  await writer.close();
  console.log(
    `Memory every ten minutes of an hour: ${levels_mb.join(", ")} MB. ${
      (await hear.done).stdout.trim().split("\n").at(-1)
    }`,
  );
}

/** The clap robot's wizard on Ada's twin, with every microphone 0.2 m from its place. */
export async function trolley() {
  for (let seed = 1; seed <= 10; seed++) {
    const { code, json, stderr } = await innervate(
      "calibrate",
      "microphones",
      "ada",
      "--twin",
      "--seed",
      `${seed}`,
      "--json",
    );
    console.log(
      `Seed ${seed}: ${code === 0 ? JSON.stringify([json().before, json().after]) : stderr.trim().split("\n").at(-1)}`,
    );
  }
}

const TRIALS = 100;

/** What the microphones make of each sound among Ada's visitors, beside what their stand-in assumes. */
export async function standIn() {
  // With the music unplugged: `own-claps` measures what its drums take away.
  await using room = await virtualRoom("ada", ["agents.twin.noisiness=0", "agents.music={host: edge}"], {
    audio: true,
  });
  const random = new Random("stand-in");
  let heard: (HeardSound & { at_ms: number })[] = [];
  room.watcher.bus.subscribe(SOUND, (sound) => heard.push({ ...sound, at_ms: room.clock.now_ms() }));
  const rows = Object.keys(STAND_IN).map((kind) => ({ kind, late_ms: [] as number[], misses_m: [] as number[] }));
  await room.run(30);
  for (let trial = 0; trial < TRIALS; trial++) {
    for (const { kind, late_ms, misses_m } of rows) {
      const { x_m, y_m } = room.plan.layout.tiles[random.index(room.plan.count)];
      const made_ms = room.clock.now_ms();
      heard = [];
      await room.ask(MAKE_SOUND, "twin", { kind, x_m, y_m, z_m: random.uniform(1, 1.5) });
      await room.run(kind === "clap" ? 1 : 3);
      const sound = heard.find((each) => each.kind === kind);
      if (sound) late_ms.push(sound.at_ms - made_ms);
      if (sound?.x_m !== undefined) misses_m.push(apart({ x_m, y_m }, { x_m: sound.x_m, y_m: sound.y_m! }));
    }
  }
  for (const { kind, late_ms, misses_m } of rows) {
    const near_m = misses_m.filter((miss) => miss <= 1);
    const measured = {
      found: late_ms.length / TRIALS,
      placed: misses_m.length / late_ms.length,
      astray: 1 - near_m.length / misses_m.length,
      error_m: quantile(near_m, 0.5),
      late_ms: quantile(late_ms, 0.5),
    };
    console.log(kind, "measured", JSON.stringify(measured), "assumed", JSON.stringify(STAND_IN[kind]));
  }
}
