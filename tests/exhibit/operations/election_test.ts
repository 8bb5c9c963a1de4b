import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { Election } from "../../../exhibit/operations/supervisor/election.ts";
import { Fence } from "../../../mqtt/fence.ts";

/** A round is one announcement by each host that can reach the broker, heard by all that can. */
function rounds(hosts: Election[], count: number, reaching = hosts) {
  for (let round = 0; round < count; round++) {
    for (const sender of reaching) {
      const lead = { agents_of: "brain", leading: sender.leading, term: sender.term };
      for (const hearer of reaching) hearer === sender ? hearer.heardSelf() : hearer.heardRival(lead);
    }
    for (const host of reaching) if (host.following !== undefined) host.mirrored(host.following);
  }
  return hosts.map(({ leading, term }) => leading ? `leads ${term}` : "follows");
}

Deno.test("the brain leads, its standby takes over with a higher epoch, and keeps the lead", () => {
  const hosts = [new Election(true), new Election(false)];
  assert.deepEqual(rounds(hosts, 100), ["leads 1", "follows"]);
  assert.deepEqual(rounds(hosts, 4, [hosts[1]]), ["leads 1", "follows"]);
  assert.deepEqual(rounds(hosts, 2, [hosts[1]]), ["leads 1", "leads 2"]);
  assert.deepEqual(rounds(hosts, 100), ["follows", "leads 2"]);
});

Deno.test("after a power cut, the host with the newer checkpoints leads, even if the other boots a little sooner", () => {
  const hosts = [new Election(true, { term: 1, led: false }), new Election(false, { term: 2, led: true })];
  rounds(hosts, 25, [hosts[0]]);
  assert.deepEqual(rounds(hosts, 10), ["follows", "leads 3"]);
});

Deno.test("after any partitions and restarts, exactly one leads", () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const hosts = [new Election(true), new Election(false)];
    for (let fault = 0; fault < 12; fault++) {
      const i = random.index(2);
      if (random.chance(0.4)) hosts[i] = new Election(i === 0, hosts[i].save());
      else if (random.chance(0.3)) hosts[i].reconnected();
      rounds(hosts, random.index(60), hosts.filter(() => random.chance(0.6)));
    }
    const settled = rounds(hosts, 45);
    assert.equal(hosts.filter(({ leading }) => leading).length, 1, `seed ${seed}`);
    assert.deepEqual(rounds(hosts, 100), settled, `seed ${seed}`);
  }
});

Deno.test("a listener obeys the highest epoch, and a lower one only when that has been silent for 10 s", () => {
  const fence = new Fence();
  const heard = [[1, 0], [2, 100], [1, 200], [0, 300], [2, 1000], [1, 10_900], [1, 11_100], [2, 11_200]];
  assert.deepEqual(
    heard.map(([epoch, at_ms]) => fence.admits("effects", epoch, at_ms)),
    [true, true, false, false, true, false, true, true],
  );
});
