import assert from "node:assert/strict";
import { lightsAgent } from "../../../edge/lights/agent.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { agentsOf } from "../../../exhibit/site/site.ts";
import { scratch } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { siteText } from "./stage.ts";

const MOUNT = "mount: { x_m: 0, y_m: 0, z_m: 5 }";

async function errorsOf(text: string) {
  using folder = scratch();
  const { code, json } = await innervate("check", folder.write("site.yaml", text), "--json");
  assert.equal(code, 2);
  return json().errors.map(({ line, key, message }: Record<string, string>) => `${line} ${key}: ${message}`).join("\n");
}

Deno.test("check finds overlapping addresses, unusable fixtures and two senders, each at its line", async () => {
  const errors = await errorsOf(`version: 1
site: lab
agents:
  lights:
    universes:
      a: { protocol: artnet, link: udp:127.0.0.1:6454 }
      b: { protocol: artnet, link: udp:127.0.0.1:6454, number: 0 }
    fingers:
      one: { fixture: mac-250, mode: 4, universe: a, address: 1, ${MOUNT} }
      two: { fixture: mac-250, mode: 4, universe: a, address: 13, ${MOUNT} }
      three: { fixture: mac-250, mode: 4, universe: a, address: 505, ${MOUNT} }
      four: { fixture: mac-250, universe: a, address: 100, ${MOUNT} }
      five: { fixture: rgb, universe: a, address: 200, ${MOUNT} }
      six: { fixture: lost.qxf, universe: a, address: 300, ${MOUNT} }
    ambient:
      ring: { fixture: rgb, count: 10, universe: b, address: 1 }
      more: { fixture: rgbw, universe: b, address: 30 }
`);
  const expected = [
    /^7 agents.lights.universes.b: universe a of lights already sends artnet 0/,
    /^10 .*two.address: channels 13 to 25 of universe a overlap one, which has 1 to 13/,
    /^11 .*three.address: 505 \+ 13 channels passes the end of the universe \(512\); use 500 or lower/,
    /^12 .*four.mode: .* has 4 modes/,
    /^13 .*five.fixture: .* has no pan/,
    /^14 .*six.fixture: .*lost.qxf/,
    /^17 .*more.address: channels 30 to 33 of universe b overlap ring, which has 1 to 30/,
  ];
  assert.equal(errors.split("\n").length, expected.length, errors);
  expected.forEach((pattern, i) => assert.match(errors.split("\n")[i], pattern));
});

Deno.test("a universe's link and number must suit its protocol", async () => {
  const universes = {
    a: { protocol: "artnet" },
    b: { protocol: "sacn", number: 0 },
    c: { protocol: "enttec", link: "udp:127.0.0.1:1" },
  };
  const errors = await errorsOf(siteText({ universes }));
  assert.match(errors, /a.link: for artnet it must be udp:HOST:6454/);
  assert.match(errors, /b.number: must be from 1 to 63999/);
  assert.match(errors, /c.link: for enttec it must be serial:/);
});

Deno.test("sACN without a link goes to its universe's multicast group", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", siteText({ universes: { a: { protocol: "sacn", number: 258 } } }));
  const [{ config }] = agentsOf(await loadSite(file, KINDS), lightsAgent);
  assert.deepEqual(config.universes.a.link, { scheme: "udp", host: "239.255.1.2", port: 5568 });
});
