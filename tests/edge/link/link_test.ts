import assert from "node:assert/strict";
import dgram from "node:dgram";
import { once } from "node:events";
import { RealClock } from "../../../core/clock.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { parseLinkAddress } from "../../../edge/link/address.ts";
import { type Dial, Link } from "../../../edge/link/link.ts";
import { dialSerial } from "../../../edge/link/serial.ts";
import { dialTcp, dialUdp } from "../../../edge/link/sockets.ts";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { PYTHON, scratch, testWith } from "../../needs.ts";
import { plugIn } from "../../support/serial.ts";
import { freePort, until } from "../../support/waiting.ts";

const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, i) => i);

/** A link that sends every byte value whenever it comes up. */
function opened(dial: Dial) {
  const scope = new AbortController();
  const seen = { ups: 0, downs: [] as string[], bytes: [] as number[] };
  const link: Link = new Link(dial, {
    up: () => (seen.ups++, link.write(EVERY_BYTE)),
    down: (reason) => seen.downs.push(reason),
    data: (bytes) => seen.bytes.push(...bytes),
  }, { clock: new RealClock(), signal: scope.signal, fail: (error) => assert.fail(error as Error) });
  return Object.assign(seen, { link, [Symbol.dispose]: () => scope.abort() });
}

const echo = () => serveOnLoopback((host) => ({ write: host.data, close() {} }));

Deno.test("link addresses are read strictly", () => {
  assert.deepEqual(["serial:/dev/ttyUSB0?baud=57600", "tcp://rack-1:4001", "udp:[::1]:9"].map(parseLinkAddress), [
    { scheme: "serial", path: "/dev/ttyUSB0", baud: 57_600 },
    { scheme: "tcp", host: "rack-1", port: 4001 },
    { scheme: "udp", host: "::1", port: 9 },
  ]);
  for (const text of ["serial:-F", "tcp:host", "tcp:host:70000", "udp::9", "/dev/ttyUSB0", "serial:/a?baud=0"]) {
    assert.equal(parseLinkAddress(text), undefined, text);
  }
});

Deno.test("a TCP link tells its driver of each new connection", async () => {
  using device = await echo();
  using seen = opened(dialTcp("127.0.0.1", device.port));
  await until("the echo", () => seen.bytes.length === 256);
  seen.link.reopen("it went quiet");
  await until("the second echo", () => seen.bytes.length === 512);
  assert.deepEqual([seen.ups, seen.downs], [2, ["it went quiet"]]);
});

Deno.test("a link that cannot be opened says why, and keeps trying", async () => {
  using refused = opened(dialTcp("127.0.0.1", freePort()));
  using absent = opened(dialSerial("/dev/no-such-port", 9600));
  using wrong = opened(dialSerial("/dev/null", 9600));
  await until("three attempts", () => [refused, absent, wrong].every(({ downs }) => downs.length >= 3));
  assert.deepEqual(
    [refused, absent, wrong].map(({ downs }) => downs[2]),
    ["connection refused", "there is no such device", "it is not a serial port"],
  );
});

Deno.test("a UDP link sends each write as one datagram and hears the answer", async () => {
  const device = dgram.createSocket("udp4");
  using _device = { [Symbol.dispose]: () => void device.close() };
  device.on("message", (bytes, from) => device.send(bytes.reverse(), from.port, from.address));
  await once(device.bind(0, "127.0.0.1"), "listening");
  using seen = opened(dialUdp("127.0.0.1", device.address().port));
  await until("the answer", () => seen.bytes.length === 256);
  assert.deepEqual(seen.bytes, [...EVERY_BYTE].reverse());
});

testWith(["socat"], "a serial link sets the speed, and passes every byte value untouched", async () => {
  using folder = scratch();
  using device = await echo();
  const path = `${folder.path}/tty`;
  await using _plug = await plugIn(path, device.port);
  const stty = async (...args: string[]) =>
    new TextDecoder().decode((await new Deno.Command("stty", { args: ["-F", path, ...args] }).output()).stdout);
  await stty("sane", "9600");
  using seen = opened(dialSerial(path, 500_000));
  await until("the echo", () => seen.bytes.length >= 256);
  assert.deepEqual(seen.bytes, [...EVERY_BYTE]);
  assert.equal(await stty("speed"), "500000\n");
});

testWith(["socat", "zoneinfo"], "a serial link takes 256,000 baud, which termios has no name for", async () => {
  using folder = scratch();
  using device = await echo();
  const path = `${folder.path}/tty`;
  await using _plug = await plugIn(path, device.port);
  using seen = opened(dialSerial(path, 256_000));
  await until("the echo", () => seen.bytes.length >= 256);
  assert.deepEqual(seen.bytes, [...EVERY_BYTE]);
  // The kernel works out both speeds afresh from the flags, and TCGETS2 ends with them.
  const script = "import fcntl, os, struct, sys\n" +
    "port = os.open(sys.argv[1], os.O_RDONLY | os.O_NOCTTY)\n" +
    "print(*struct.unpack('36xII', fcntl.ioctl(port, 0x802c542a, bytes(44))))";
  const { stdout } = await new Deno.Command(PYTHON, { args: ["-c", script, path] }).output();
  assert.equal(new TextDecoder().decode(stdout), "256000 256000\n");
});

testWith(["socat", "strace"], "DTR is cleared after the port's last opening, each of which sets it", async () => {
  using folder = scratch();
  using device = await echo();
  const path = `${folder.path}/tty`;
  await using _plug = await plugIn(path, device.port);
  const script = `import { dialSerial } from "${import.meta.resolve("../../../edge/link/serial.ts")}";
    await dialSerial("${path}", 115200, 1, true)({ data() {}, closed() {} }, new AbortController().signal);
    Deno.exit();`;
  const args = ["-f", "-e", "trace=openat,ioctl", Deno.execPath(), "eval", script];
  const calls = new TextDecoder().decode((await new Deno.Command("strace", { args }).output()).stderr).split("\n");
  const lastOpening = calls.findLastIndex((call) => call.includes("openat(") && /\/tty"|\/dev\/pts\//.test(call));
  assert.ok(lastOpening >= 0);
  assert.ok(calls.findLastIndex((call) => /TIOCMBIC.*TIOCM_DTR/.test(call)) > lastOpening);
});

Deno.test("a device that speaks while it is being dialled is heard after the link is up, so it can be answered", async () => {
  const order: string[] = [];
  const scope = new AbortController();
  const dial: Dial = (events) => {
    events.data(Uint8Array.of(1));
    return Promise.resolve({ write: (bytes) => order.push(`answered ${bytes}`), close() {} });
  };
  const link: Link = new Link(dial, {
    up: () => order.push("up"),
    down() {},
    data: (bytes) => queueMicrotask(() => link.write(bytes)),
  }, { clock: new RealClock(), signal: scope.signal, fail: (error) => assert.fail(error as Error) });
  await until("the link", () => order.length > 0);
  scope.abort();
  assert.deepEqual(order, ["up", "answered 1"]);
});

Deno.test("a link to a device that never speaks is reopened at once after it has lasted, whatever went before", async () => {
  const clock = new VirtualClock();
  const scope = new AbortController();
  const dials_ms = [] as number[];
  const dial: Dial = () =>
    dials_ms.push(clock.now_ms()) < 8 ? Promise.reject(new Error("away")) : Promise.resolve({ write() {}, close() {} });
  const link = new Link(dial, { up() {}, down() {}, data() {} }, { clock, signal: scope.signal, fail: assert.ifError });
  await clock.advance(20_000);
  link.reopen("it was unplugged");
  await clock.advance(50);
  scope.abort();
  assert.equal(dials_ms.length, 9);
});
