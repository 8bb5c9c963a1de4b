import assert from "node:assert/strict";
import { RealClock } from "../../../../core/clock.ts";
import { Random } from "../../../../core/random.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { SimulatedProjector } from "../../../../exhibit/components/projectors/twin/projector.ts";
import { startHost } from "../../../../exhibit/operations/host.ts";
import { hoursAgent } from "../../../../exhibit/operations/hours/agent.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { linksOf } from "../../../../exhibit/site/references.ts";
import { agentsOf } from "../../../../exhibit/site/site.ts";
import { serveOnLoopback } from "../../../../exhibit/twin/loopback.ts";
import { onTwin } from "../../../../exhibit/twin/on_twin.ts";
import { startBroker } from "../../../../mqtt/broker.ts";
import { OPENING } from "../../../../mqtt/topics/hours.ts";
import { PROJECTORS } from "../../../../mqtt/topics/projectors.ts";
import { scratch, testWith } from "../../../needs.ts";
import { innervate, launch } from "../../../support/cli.ts";
import { onPort, probe } from "../../../support/probe.ts";
import { freePort, until } from "../../../support/waiting.ts";
import { KIOSK, PASSWORD } from "./hall.ts";

testWith(
  ["wakeonlan"],
  "opened from the command line, a site wakes a computer, tests itself and logs in to a projector",
  async () => {
    const clock = new RealClock();
    using folder = scratch();
    const card = Deno.listenDatagram({ transport: "udp", hostname: "127.0.0.1", port: 0 });
    using _open = { [Symbol.dispose]: () => card.close() };
    const { port } = card.addr as Deno.NetAddr;
    const beamer = new SimulatedProjector({ password: PASSWORD, sha256: true, lamp_h: 1234 }, clock, new Random(1));
    using socket = await serveOnLoopback(beamer.device);
    await using broker = await startBroker({ port: 0 });
    const ssh = freePort();
    const password = { file: folder.write("password", PASSWORD) };
    const agents = {
      hours: {
        time_zone: "UTC",
        exceptions: { "2002-05-15": "09:30-20:00" },
        spacing: "1ms",
        before_opening: { lamps: "5min", self_test: "5min" },
        computers: { kiosk: { ...KIOSK, link: `udp:127.0.0.1:${port}`, answers: `tcp:127.0.0.1:${ssh}` } },
      },
      projectors: { projectors: { beamer: { link: `tcp:127.0.0.1:${socket.port}`, password } } },
    };
    const text = JSON.stringify({
      version: 1,
      site: "lab",
      broker: { url: `mqtt://127.0.0.1:${broker.port}` },
      agents,
    });
    const file = folder.write("site.yaml", text);
    const site = await loadSite(file, KINDS);
    await using watcher = await probe("watcher", { ...onPort(broker.port), site });
    const openings = watcher.collect(OPENING);
    const projectors = watcher.collect(PROJECTORS);
    const run = (id: string) =>
      startHost({
        site,
        agents: site.agents.filter((agent) => agent.id === id),
        ...onPort(broker.port),
        seed: 1,
        sink() {},
        isFatal: () => true,
      });
    await using _hours = await run("hours");
    {
      await using _projectors = await run("projectors");
      await until("the projector", () => projectors.at(-1)?.projectors[0].lamps_h[0] === 1234);
    }

    const reply = await innervate("hours", file, "--override", "open", "--for", "1h", "--json");
    assert.ok(Math.abs(reply.json().until_ms - Date.now() - 3_600_000) < 60_000, reply.stderr);
    const [ours] = await card.receive();
    await launch("wakeonlan", ["-i", "127.0.0.1", "-p", `${port}`, KIOSK.mac]).done;
    assert.deepEqual(ours, (await card.receive())[0]);

    const { failures } = await until("the self-test", () => openings.at(-1)?.self_test);
    assert.match(failures[0], /^The computer kiosk has not woken \(tcp:127.0.0.1:\d+: connection refused\)/);
    assert.match(failures[1], /^Not running on \w+: projectors\./);

    const simulated = onTwin(site);
    assert.deepEqual(linksOf(simulated.agents.map(({ config }) => config)), [{ scheme: "twin" }, { scheme: "twin" }]);
    assert.ok(agentsOf(simulated, hoursAgent)[0].config.always_open);
  },
);

Deno.test("ada's hours are listed, and a rehearsal keeps them only when it is given a time", async () => {
  const [listed, usual, morning, wrong] = await Promise.all([
    innervate("hours", "ada", "--from", "2027-12-24", "--days", "2"),
    innervate("rehearse", "ada", "--for", "3s", "--set", "agents.hours.holidays={05-15: shut}"),
    innervate("rehearse", "ada", "--for", "3s", "--at", "2027-05-15T09:12"),
    innervate("hours", "mini"),
  ]);
  assert.deepEqual(listed.stdout.split("\n").slice(1), [
    "Fri 2027-12-24  09:30-20:00, 21:00-01:00  the weekly hours",
    "Sat 2027-12-25  closed                    Christmas Day",
    "",
  ]);
  assert.deepEqual([usual.code, /hours:/.test(usual.stderr)], [0, false]);
  assert.match(morning.stderr, /hours: preparing at Sat 2027-05-15 09:12[^]*the computer kiosks wakes/);
  assert.deepEqual([wrong.code, wrong.stderr], [2, "the site mini has no hours agent, so it is always open\n"]);
});
