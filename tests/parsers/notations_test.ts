// What is written within a key, a flag or a line. Each reads back what was meant, and survives any slip of the hand.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { controlsOf } from "../../brain/bridge/control.ts";
import { pattern } from "../../brain/room/music/pattern.ts";
import { parseDuration } from "../../core/duration.ts";
import { allowList, peerList } from "../../core/peers.ts";
import { tileList } from "../../core/tile_names.ts";
import { YamlSource } from "../../core/yaml_source.ts";
import { audioSource } from "../../edge/audio/source.ts";
import { describeLink, parseLinkAddress } from "../../edge/link/address.ts";
import { musicConfig } from "../../edge/music/config.ts";
import { matcher } from "../../edge/osc/pattern.ts";
import { withoutSecrets } from "../../edge/video/addresses.ts";
import { inputArguments, videoSource } from "../../edge/video/source.ts";
import { typedNudge } from "../../exhibit/cli/nudging.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { readDates, readHours, readWeekdays, readZone, WEEKDAYS } from "../../exhibit/operations/hours/notation.ts";
import { checkedFilter } from "../../exhibit/operations/monitor/names.ts";
import { addressOf } from "../../exhibit/recording/address.ts";
import { Recording } from "../../exhibit/recording/recording.ts";
import { spanOf } from "../../exhibit/recording/span.ts";
import { hostSection } from "../../exhibit/site/host_section.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { brokerUrl, parseBrokerUrl } from "../../mqtt/broker_address.ts";
import { ROOT } from "../needs.ts";
import { holds, mistyped, readOrRefused } from "./arbitraries.ts";

const between = (min: number, max: number) => fc.integer({ min, max });
const host = fc.oneof(fc.domain(), fc.ipV4(), fc.constantFrom("::1", "fe80::2"));
const port = between(1, 65_535);

Deno.test("a duration is the sum of its terms, and nothing after it is passed over", async () => {
  await holds(
    [fc.nat(99), fc.nat(59), between(1, 59), fc.constantFrom(".", ","), fc.nat(200)],
    (h, min, s, mark, gap) => {
      assert.equal(parseDuration(`${h}h ${min}MIN${s}${mark}5 s`), 3600 * h + 60 * min + s + 0.5);
      assert.equal(parseDuration(`${s}s${" ".repeat(gap)}x`), undefined);
    },
  );
  await holds([mistyped("1h30m", "2.5s", "3650d")], (text) => {
    const time_s = parseDuration(text);
    assert.ok(time_s === undefined || time_s > 0 && time_s <= 3650 * 86_400);
  });
});

Deno.test("links and brokers read back as they are described", async () => {
  await holds([fc.constantFrom("tcp", "udp"), host, port, fc.boolean()], (scheme, host, port, secure) => {
    assert.deepEqual(parseLinkAddress(describeLink({ scheme, host, port })), { scheme, host, port });
    assert.deepEqual(parseBrokerUrl(brokerUrl({ host, port, secure })), { host, port, secure });
  });
  await holds([mistyped("tcp:rack:65535", "serial:/dev/ttyS0?baud=9600", "mqtts://[::1]:8883")], (text) => {
    for (const address of [parseLinkAddress(text), parseBrokerUrl(text)]) {
      if (address && "port" in address) {
        assert.ok(address.host !== "");
        assert.ok(address.port >= 1);
        assert.ok(address.port <= 65_535);
      }
      if (address && "path" in address) assert.match(address.path, /^\/\P{Cc}+$/u);
    }
  });
});

Deno.test("no source, MIDI port or place to deploy that is accepted can pass for an option", async () => {
  const midi = musicConfig();
  const texts = [
    "rtsp://a:b@cam/1",
    "file:a.mp4",
    'program:rec -q "a b"',
    "ffmpeg:pulse:default",
    "midi:UM1,0",
    "ssh://me@rack:22/opt/a",
  ];
  await holds([mistyped(...texts)], (text) => {
    const video = videoSource.safeParse(text).data;
    const audio = audioSource.safeParse(text).data;
    const input = video && inputArguments(video, "/site").at(-1)!;
    if (typeof input === "string") assert.match(input, /^(file:\/|\/dev\/)/);
    // The address is one quoted word on one line of the playlist.
    else if (input) assert.match(input.piped, /^.*\nfile '(rtsps?|rtmp|https?):\/\/([^'\n]|'\\'')*'\n(option .*\n)+$/);
    if (video?.kind === "stream") assert.ok(!URL.parse(withoutSecrets(video.url))?.password);
    if (audio?.kind === "ffmpeg") assert.match(audio.format, /^\w+$/);
    const link = midi.safeParse({ link: text }).data?.link;
    if (link?.scheme === "midi") assert.match(link.device, /^(\/\P{Cc}+|[\w,-]+)$/u);
    const ssh = hostSection.safeParse({ deploy: text }).data?.deploy?.ssh;
    if (ssh) assert.match(ssh.destination, /^\w[\w.@-]*$/);
  }, 1000);
});

Deno.test("a list of peers admits the addresses in its networks, and no others", async () => {
  const dotted = (bits: number) => [24, 16, 8, 0].map((shift) => bits >>> shift & 255).join(".");
  await holds([between(0, 2 ** 32 - 1), between(1, 32), fc.nat(31)], (address, prefix, bit) => {
    const admits = allowList(peerList.parse([`${dotted(address)}/${prefix}`]));
    assert.equal(admits(dotted(address ^ 1 << 31 - bit)), bit >= prefix);
  });
  await holds([mistyped("192.168.1.0/24", "fe80::1/64")], (text) => {
    const { data } = peerList.safeParse([text]);
    if (data) assert.ok(allowList(data)(text.split("/")[0]));
  });
});

Deno.test("hours, days and dates read as they are written, and any slip is read or refused", async () => {
  const face = (min: number) => `${Math.floor(min / 60)}:${String(min % 60).padStart(2, "0")}`.padStart(5, "0");
  await holds(
    [fc.nat(1439), between(1, 1439), fc.nat(6), fc.nat(6), fc.nat(40_000)],
    (from_min, long_min, day, more, date) => {
      const to_min = from_min + long_min;
      // An end from 10:00 to 11:59 on the next day is asked about, if it could be the same evening.
      const mayBeEvening = to_min >= 1440 + 600 && to_min < 1440 + 720 && from_min < to_min - 720;
      const read = () => readHours(`${face(from_min)} – ${face(to_min % 1440)}`);
      if (mayBeEvening) assert.throws(read, /did you mean/);
      else assert.deepEqual(read(), [{ from_min, to_min }]);
      const days = readWeekdays(`${WEEKDAYS[day].slice(0, 3)}-${WEEKDAYS[(day + more) % 7].toUpperCase()}`);
      assert.deepEqual([days[0], days.at(-1), days.length], [day, (day + more) % 7, more + 1]);
      const [first, last] = [date, date + more].map((days) => new Date(days * 86_400_000).toISOString().slice(0, 10));
      assert.deepEqual(readDates(`${first}..${last}`), { first, last });
    },
  );
  await holds(
    [mistyped("10:00-12:30, 22:00-02:00", "mon-fri,sun", "2027-02-28..2027-03-01", "Europe/Zurich")],
    async (text) => {
      for (const { from_min, to_min } of await readOrRefused(() => readHours(text)) ?? []) {
        assert.ok(from_min >= 0);
        assert.ok(from_min < to_min);
        assert.ok(to_min <= from_min + 1440);
      }
      assert.ok((await readOrRefused(() => readWeekdays(text)) ?? []).every((day) => day in WEEKDAYS));
      const dates = await readOrRefused(() => readDates(text));
      const zone = await readOrRefused(() => readZone(text));
      if (dates) assert.match(dates.last, /^(\d{4}-)?(0\d|1[012])-[0-3]\d$/);
      if (zone) assert.equal(Temporal.Now.zonedDateTimeISO(zone).timeZoneId, zone);
    },
  );
});

Deno.test("--from gives a part of the recording, or is refused", async () => {
  const recording = new Recording([`${ROOT}/tests/stored/v1/recording.mcap`]);
  assert.equal(spanOf(recording, { from: "11:00:01" }).from_ms, Date.UTC(2027, 4, 15, 9, 0, 1));
  await holds([mistyped("1s", "11:00:01", "2027-05-15T11:00")], async (from) => {
    const span = await readOrRefused(() => spanOf(recording, { from }));
    if (span) {
      assert.ok(span.from_ms >= recording.about.start_ms);
      assert.ok(span.from_ms < span.to_ms);
    }
  }, 100);
});

Deno.test("a range of tiles runs either way, and any other list is of the floor's tiles or is refused", async () => {
  const list = tileList((await loadSite(`${ROOT}/tests/stored/v1/written`, KINDS)).floor);
  await holds([fc.nat(5), fc.nat(5), mistyped("0..5", "4 .. 1")], (first, last, text) => {
    const tiles = list.parse(`${first} .. ${last}`);
    assert.deepEqual([tiles[0], tiles.at(-1), new Set(tiles).size], [first, last, Math.abs(last - first) + 1]);
    assert.ok((list.safeParse([text]).data ?? []).every((tile) => tile >= 0 && tile <= 5));
  });
});

Deno.test("--set changes the key that it names, or is refused, and never a prototype", async () => {
  const source = await YamlSource.read(`${ROOT}/tests/stored/v1/written/protocol.yaml`);
  await holds([mistyped("a.b=[1, {c: 2}]", "__proto__.x=1", "constructor.prototype.x=&a [*a]")], async (text) => {
    if (await readOrRefused(() => (source.override(text), true))) {
      assert.ok(Object.hasOwn(source.data, text.split("=")[0].trim().split(".")[0]));
    }
    assert.deepEqual(Object.keys(Object.prototype), []);
  });
});

Deno.test("a bar's pattern has a stroke for each note, and none that overlap or pass its end", async () => {
  await holds([mistyped("x-.x o.1- X>", "1- 2- 3-")], (text) => {
    const strokes = pattern.safeParse(text).data;
    if (strokes === undefined) return;
    assert.equal(strokes.length, text.replace(/[\s.-]/g, "").length);
    strokes.forEach(({ at, length }, i) => {
      assert.ok(length > 0);
      assert.ok(at + length <= (strokes[i + 1]?.at ?? 1) + 1e-9);
    });
  });
});

Deno.test("an OSC pattern matches what the same regular expression does", async () => {
  const PIECES = {
    a: "a",
    b: "b",
    "/": "/",
    "?": "[^/]",
    "*": "[^/]*",
    "[a-b]": "[ab]",
    "[!a]": "[^a/]",
    "{ab,c}": "(ab|c)",
  };
  const address = fc.string({ unit: fc.constantFrom(..."aabc/"), maxLength: 4 });
  await holds([fc.array(fc.constantFrom(...Object.entries(PIECES)), { maxLength: 4 }), address], (pieces, address) => {
    const [osc, expression] = [0, 1].map((i) => pieces.map((piece) => piece[i]).join(""));
    assert.equal(matcher(osc)(address), new RegExp(`^${expression}$`).test(address));
  }, 2000);
  await holds([mistyped("/a/[!b-c]*/{x,y}")], (text) => readOrRefused(() => matcher(text)("/a/dd/x")));
});

Deno.test("a bridge's controls and a typed nudge have finite numbers, or are refused", async () => {
  assert.deepEqual(controlsOf("REWARD syn -1.5; STOP;"), [{ verb: "REWARD", words: ["syn", "-1.5"] }, {
    verb: "STOP",
    words: [],
  }]);
  await holds([mistyped("REWARD syn -1.5e2; STOP;", "SETWEIGHT a .5", "pan -2,5°")], async (text) => {
    for (const { verb, words } of await readOrRefused(() => controlsOf(text)) ?? []) {
      if (/REWARD|WEIGHT/.test(verb)) {
        assert.ok(words.length === 2);
        assert.ok(Number.isFinite(Number(words[1])));
      }
    }
    const { action: _, ...degrees } = typedNudge(text) ?? {};
    assert.ok(Object.values(degrees).every(Number.isFinite));
  });
});

Deno.test("a filter has wildcards only as MQTT allows, and a recorded topic is safe as a file's name", async () => {
  await holds(
    [mistyped("a/+/b/#", "innervate/lab/floor/load/reply", "homie/5/lab--floor/$alert/disk")],
    async (text) => {
      const isSound = text !== "" && !/\p{Cc}/u.test(text) &&
        text.split("/").every((level, i, { length }) =>
          level === "+" || level === "#" && i === length - 1 || !/[+#]/.test(level)
        );
      assert.equal(await readOrRefused(() => checkedFilter(text)), isSound ? text : undefined);
      const address = addressOf(text);
      if (address) assert.match(`${address.agent} ${address.channel}`, /^[a-z0-9-]+ \$?[a-z0-9-]+$/);
    },
    1000,
  );
});
