import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { scratch } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";

const CHAIN = `dt_ms: 0.5
populations:
  clock: { model: integrate-and-fire, size: 1, leak: 0, tau_ms: 1, current: 1, threshold_mv: -50.1 }
  echo: { model: izhikevich, size: 3 }
projections:
  wires: { from: clock, to: echo, connect: { edges: edges.csv }, weight: 500 }
`;

Deno.test("simulate runs a YAML network with a table of edges, and writes its spikes and a picture", async () => {
  using folder = scratch();
  folder.write("edges.csv", "From;To;Delay (ms)\r\n0;2;1,5\r\n");
  const spikes = `${folder.path}/spikes.csv`;
  const raster = `${folder.path}/raster.svg`;
  const run = await innervate(
    "simulate",
    folder.write("net.yaml", CHAIN),
    "--for",
    "25ms",
    "--spikes",
    spikes,
    "--raster",
    raster,
    "--json",
  );
  assert.equal(
    Deno.readTextFileSync(spikes),
    "t_s,population,neuron\n0.0095,clock,0\n0.011,echo,2\n0.0195,clock,0\n0.021,echo,2\n",
  );
  assert.equal(Deno.readTextFileSync(raster).match(/M[\d. ]+v/g)!.length, 4);
  const { rate_hz, rtf, build_s } = run.json();
  assert.ok(rate_hz === 40);
  assert.ok(rtf > 0);
  assert.ok(build_s > 0);
  assert.match(run.stderr, /on the CPU, on 1 thread/);
});

Deno.test("simulate takes a TypeScript network and a built-in one", async () => {
  using folder = scratch();
  const file = folder.write(
    "net.ts",
    "console.log('hello');\nconst size: number = 1000;\nexport default { populations: { a: { model: 'poisson', size, rate_hz: 20 } } };",
  );
  assert.ok(Math.abs((await innervate("simulate", file, "--json")).json().rate_hz - 20) < 0.6);
  const { rate_hz } = (await innervate("simulate", "izh-1k", "--for", "3s", "--threads", "2", "--json")).json();
  assert.ok(rate_hz > 6.8, `${rate_hz} Hz`);
  assert.ok(rate_hz < 7.6, `${rate_hz} Hz`);
});

Deno.test("simulate names the line of a mistake, and fails on NaN without leaving half a file", async () => {
  using folder = scratch();
  folder.write("edges.csv", "from,to\n0,1\n0,1.5\n");
  const refusal = async (text: string, ...args: string[]) => {
    const { code, stderr } = await innervate("simulate", folder.write("net.yaml", text), ...args);
    return `${code} ${stderr.trim().split("\n").at(-1)}`;
  };
  assert.match(await refusal(CHAIN), /^2 .*edges\.csv:3: 1\.5 is not the index of a neuron/);
  folder.write("edges.csv", "from,to\n0,1\n");
  assert.match(await refusal(CHAIN.replace("size: 3", "size: 3, nois: 1")), /^2 .*net\.yaml:4: .*did you mean "noise"/);
  assert.match(await refusal(CHAIN, "--threads", "0"), /^2 threads must be from 1/);
  assert.match(await refusal(CHAIN, "--spikes", `${folder.path}/edges.csv`), /^2 .*would overwrite an input/);
  const out = `${folder.path}/spikes.csv`;
  assert.match(
    await refusal(CHAIN.replace("size: 3", "size: 3, current: -1e15"), "--spikes", out),
    /^1 by 0\.2 s, the voltage .* is NaN/,
  );
  assert.ok(!existsSync(out));
});

Deno.test("init copies a site's network with its edges, and check refuses one that can never fit", async () => {
  using folder = scratch();
  folder.write("edges.csv", "from,to\n0,1\n");
  folder.write("net.yaml", CHAIN);
  folder.write("site.yaml", "version: 1\nsite: lab\nagents: { network: { network: net.yaml } }\n");
  await innervate("init", `${folder.path}/copy`, "--from", folder.path);
  assert.equal((await innervate("check", `${folder.path}/copy`)).code, 0);
  folder.write("net.yaml", CHAIN.replace(/size: \d/g, "size: 1000000").replace("{ edges: edges.csv }", "all-to-all"));
  assert.match((await innervate("check", folder.path)).stderr, /the CPU's limit for net\.yaml is 4,096 MB/);
});
