import assert from "node:assert/strict";
import { join } from "node:path";
import { Random } from "../../../core/random.ts";
import { Scorecard } from "../../../edge/avatar/measures.ts";
import { Rounds } from "../../../exhibit/components/avatar/results/rounds.ts";
import { startMatch } from "../../../exhibit/components/avatar/twin/match.ts";
import { openPort } from "../../../exhibit/components/avatar/twin/ports.ts";
import { GameServer } from "../../../exhibit/components/avatar/twin/server.ts";
import { scratch } from "../../needs.ts";
import { innervate, startInnervate } from "../../support/cli.ts";
import { until } from "../../support/waiting.ts";

Deno.test("over TCP, bot joins a locked game, observe saves a round, and a wrong password fails", async () => {
  using folder = scratch();
  const { game, step } = startMatch({ map: "foundry", rivals: ["waypoint"] }, new Random(1));
  const server = new GameServer(game, "sesame");
  const batches = { bots: 0, observers: 0 };
  const listen = (role: keyof typeof batches) =>
    openPort((client) =>
      server.device(role)({
        ...client,
        data(bytes) {
          if (new TextDecoder().decode(bytes).includes("BEG ")) batches[role]++;
          client.data(bytes);
        },
      }), 0);
  using bots = await listen("bots");
  using observers = await listen("observers");
  const timer = setInterval(() => (step(), server.tick()), 45);
  using _timer = { [Symbol.dispose]: () => clearInterval(timer) };
  const flags = (
    { port }: { port: number },
    password: string,
  ) => ["--server", `127.0.0.1:${port}`, "--json", "--password-file", folder.write(password, `${password}\n`)];
  const out = join(folder.path, "round");
  await using bot = startInnervate(["bot", "--name", "=Rat", ...flags(bots, "sesame")]);
  await using observer = startInnervate(["observe", "waypoint", "--out", out, ...flags(observers, "sesame")]);
  await using stranger = startInnervate(["observe", "waypoint", ...flags(observers, "barley")]);
  await until("a refusal", () => /refuses the password/.test(stranger.output.stderr), 120_000);
  await until("both to play", () => batches.bots > 30 && batches.observers > 30, 120_000);
  assert.ok(game.named("=Rat"));

  const [played, watched, refused] = await Promise.all([bot.stop(), observer.stop(), stranger.stop()]);
  assert.deepEqual([played.code, watched.code, refused.code], [0, 0, 1], played.stderr);
  assert.match(refused.json().errors[0].message, /refuses the password/);
  assert.deepEqual([played.json().measures.player, played.json().measures.points], [
    "=Rat",
    game.navigation.points.length,
  ]);
  assert.doesNotMatch(played.stderr + refused.stderr, /sesame|barley/);
  assert.deepEqual(
    watched.json().files,
    ["map.svg", "map.csv", "path.csv", "statistics.csv"].map((name) => join(out, name)),
  );
  assert.match(
    Deno.readTextFileSync(join(out, "path.csv")),
    /life,t_s,x_m,y_m\r\n(\d+,[\d.]+,-?[\d.]+,-?[\d.]+\r\n){3}/,
  );
  await until("the bot to leave", () => !game.named("=Rat"));
});

Deno.test("a server that is no address is bad input", async () => {
  const { code, stderr } = await innervate("bot", "--server", "127.0.0.1:99999");
  assert.equal(code, 2);
  assert.match(stderr, /must be HOST:PORT/);
});

Deno.test("each map's round is saved apart, a name stays text, and no round is overwritten", async () => {
  using folder = scratch();
  const rounds = await Rounds.open(folder.path);
  const chart = { walls: [], points: [], items: [], path: [] };
  for (const [level, played_s] of [["<A>", 1], ["<A>", 600], ["B", 0], ["B", 5]] as const) {
    await rounds.update({ chart, measures: { player: "=1+1", level, ...new Scorecard(new Map()).measures, played_s } });
  }
  await rounds.finish();
  assert.match(Deno.readTextFileSync(join(folder.path, "earlier-1/statistics.csv")), /\r\n"'=1\+1",<A>,600,/);
  assert.match(Deno.readTextFileSync(join(folder.path, "statistics.csv")), /,B,5,/);
  await assert.rejects(Rounds.open(folder.path), /is there already/);
});
