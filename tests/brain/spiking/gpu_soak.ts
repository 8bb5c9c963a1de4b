// 100,000 ticks in closed loop, in periods of 50. Prints the resident memory after each tenth.
import { Simulation } from "../../../brain/spiking/simulation.ts";

using simulation = await Simulation.open({ populations: { input: { model: "poisson", size: 64 } } }, {
  backend: "gpu",
});
const resident_mb: number[] = [];
let spikes = 0;
for (let tenth = 0; tenth < 10; tenth++) {
  for (let round = 0; round < 25; round++) {
    const periods = Array.from(
      { length: 8 },
      (_, i) => (simulation.set("input", "rate_hz", 10 * i), simulation.run(50)),
    );
    for (const { list } of await Promise.all(periods)) spikes += list.neurons.length;
  }
  resident_mb.push(Math.round(Deno.memoryUsage().rss / 2 ** 20));
}
console.log(JSON.stringify({ spikes, resident_mb }));
