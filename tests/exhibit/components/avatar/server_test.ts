import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../../../core/random.ts";
import { Game } from "../../../../exhibit/components/avatar/twin/game.ts";
import { GameServer, type Role } from "../../../../exhibit/components/avatar/twin/server.ts";

function arena(password?: string) {
  const game = new Game("hall", new Random(1));
  const server = new GameServer(game, password);
  const connect = (role: Role = "bots") => {
    let text = "";
    const plug = server.device(role)({
      data: (bytes) => text += new TextDecoder().decode(bytes),
      closed: () => text += "(closed)\r\n",
    });
    /** What it is told in so many steps. */
    const say = (lines: string, ticks = 1) => {
      plug.write(new TextEncoder().encode(lines));
      for (let i = 0; i < ticks; i++) game.step(), server.tick();
      const heard = text.split("\r\n").slice(0, -1);
      text = "";
      return heard;
    };
    return Object.assign(say, { close: plug.close });
  };
  return { game, connect };
}
const types = (lines: string[]) => lines.map((line) => line.split(" ")[0]);
const count = (lines: string[], type: string) => types(lines).filter((each) => each === type).length;

Deno.test("the handshake has the real order, and a line that ends in LF alone does not run", () => {
  const say = arena().connect();
  assert.deepEqual(say("READY\n"), ["HELLO_BOT"]);
  say("\r");
  assert.equal(
    [...new Set(types(say("ready\r\n")))].join(" "),
    "SHS NFO SMUT EMUT SITC ITC EITC SNAV NAV SNGP INGP ENGP ENAV SMOV EMOV SINV EINV SPLR EPLR EHS",
  );
  assert.equal(
    types(say("INIT {Name Rat} {Team 255} {AutoTrace True}\r\nNONSENSE\r\n")).join(" "),
    "CONFCH INITED SPW AIN IPK AIN IPK BEG SLF ATR ATR ATR END UPD",
  );
});

Deno.test("a locked server obeys nothing before the password, and drops a wrong one; a full one says so", () => {
  const { game, connect } = arena("sesame");
  const good = connect();
  const bad = connect();
  assert.deepEqual(types(good("INIT\r\nREADY\r\n")), ["HELLO_BOT", "PASSWORD"]);
  assert.deepEqual(bad("PASSWORD {Password x}\r\nPASSWORD {Password sesame}\r\n", 2), [
    "HELLO_BOT",
    "PASSWDWRONG",
    "(closed)",
  ]);
  assert.equal(game.players.length, 0);
  assert.deepEqual(good("PASSWORD {Password sesame}\r\nINIT\r\n").slice(0, 2), ["PASSWDOK", "SHS"]);
  while (game.players.length < 16) game.join("filler");
  assert.deepEqual(connect()("", 2), ["HELLO_BOT {ServerFull True}", "(closed)"]);
  good.close();
  assert.deepEqual(connect()(""), ["HELLO_BOT"]);
});

Deno.test("growing yaw turns right, TURNTO 0,0,0 faces the origin, and a ray finds its wall", () => {
  const say = arena().connect();
  say("INIT {Location 0,880,48} {Rotation 0,0,0}\r\nCONF {AutoTrace True}\r\n");
  const ray = say("ADDRAY {Id R90} {Direction 0,1,0} {Length 300} {FastTrace False}\r\n", 5).find((line) =>
    line.startsWith("ATR")
  );
  assert.match(ray!, /\{To 0.00,1180.00,48.00\}.*\{Result True\}.*\{HitLocation 0.00,1000.00,48.00\}/);
  assert.match(say("ROTATE {Amount -8192}\r\n", 20).at(-1)!, /\{Rot 0,57344,0\}/);
  assert.match(say("TURNTO {Rotation 0,0,0}\r\n", 20).at(-1)!, /\{Rot \d+,49152,0\}/);
  assert.match(say("CMOVE\r\n", 20).at(-1)!, /\{Vel 0.00,-440.00,0.00\}/);
  assert.match(say("STOP\r\nTURNTO {Rotation 0,1,0}\r\n", 20).at(-1)!, /\{Rot 0,\d{1,3},0\} \{Vel 0.00,0.00,0.00\}/);
});

Deno.test("batches keep to VisionTime, list only who is in view, and stop at death", () => {
  const { game, connect } = arena();
  const say = connect();
  say("INIT {Location 0,0,48} {Rotation 0,0,0} {ManualSpawn True}\r\n");
  const other = game.join("other");
  game.spawn(other, [5, 0, 0.96]);
  const ignored = say("CONF {visiontime 0.1}\r\nCONF {VisionTime 0.01}\r\n", 20);
  assert.deepEqual(["CONFCH", "BEG", "UPD", "PLR"].map((type) => count(ignored, type)), [2, 4, 20, 4]);
  other.place([-5, 0, 0.96], 0);
  say("CONF {VisionTime 0.1}\r\n", 5);
  assert.deepEqual(["BEG", "PLR"].map((type) => count(say("", 20), type)), [10, 0]);
  game.kill(game.players[0], other);
  assert.deepEqual(types(say("PING\r\n", 100)), ["DIE", "PONG"]);
  assert.equal(say("RESPAWN\r\n")[0], "SPW");
});

Deno.test("an observer is told of an unknown player, of a jump, and of its player's leaving", () => {
  const { game, connect } = arena();
  const bot = connect();
  const watch = connect("observers");
  assert.deepEqual(watch("INIT {Name Rat}\r\nPING\r\n"), ["HELLO_OBSERVER", "UNKNOWN PLAYER", "PONG"]);
  bot("INIT {Name Rat}\r\n");
  assert.equal(count(watch("INIT {Name rat}\r\n", 40), "BEG"), 2);
  bot("JUMP\r\nDISCONNECT\r\n", 3);
  assert.deepEqual([watch("").filter((line) => /^(JUMP|LOST)/.test(line)), game.players], [[
    "JUMP {DoubleJump False}",
    "LOST CHILD",
  ], []]);
});

Deno.test("random commands never put a bot in a wall, or a bad number on the wire", () => {
  const number = fc.oneof(fc.integer({ min: -1200, max: 1200 }), fc.double(), fc.constant(0));
  const triple = fc.tuple(number, number, number).map(String);
  const command = fc.tuple(
    fc.constantFrom(..."MOVE CMOVE ROTATE TURNTO JUMP SHOOT STOP ADDRAY RESPAWN CHANGEWEAPON CONF".split(" ")),
    triple,
    triple,
    number,
  ).map(([type, a, b, n]) =>
    `${type} {FirstLocation ${a}} {FocusLocation ${b}} {StartLocation ${a}} {Rotation ${b}} {Direction ${a}} {Amount ${n}} {Length ${n}} {Force ${n}}\r\n`
  );
  fc.assert(
    fc.property(fc.array(command, { minLength: 10 }), (commands) => {
      const { game, connect } = arena();
      const say = connect();
      say("INIT {AutoTrace True}\r\n");
      for (const each of commands) {
        assert.doesNotMatch(say(each, 10).join(), /NaN|Infinity/);
        assert.ok(game.players[0].at.every((m) => Math.abs(m) <= 19.501), `${game.players[0].at}`);
      }
    }),
    { seed: 2004, numRuns: 100 },
  );
});
