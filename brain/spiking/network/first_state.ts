import type { Distribution } from "./distribution.ts";
import { sampler } from "./distribution.ts";
import type { Plan, PopulationPlan } from "./plan.ts";

/** Draws every neuron's parameters and first values into a state that is all zeros. */
export function drawFirstState(plan: Plan, state: Float32Array): void {
  for (const population of plan.populations) drawPopulation(plan, population, state);
  for (const { stdp, description } of plan.projections) {
    if (stdp) state.fill(description.stdp!.learning, stdp.learningAt, stdp.learningAt + 2);
  }
}

function drawPopulation({ random, dt_ms }: Plan, population: PopulationPlan, state: Float32Array): void {
  const { name, model, description, count, stride } = population;
  // A stream for each key, so that changing one parameter leaves the others' draws as they were.
  const stream = (key: string) => random.fork(`population ${name} ${key}`);
  const parameters = Object.entries(model.parameters)
    .map(([key, limits]) => [key, sampler(description[key] as Distribution, stream(key), limits)] as const);
  const initials = Object.entries(description.initial)
    .flatMap(([key, given]) => given === undefined ? [] : [[key, sampler(given, stream(`initial ${key}`))] as const]);
  const varying = Object.entries(population.coefficients).flatMap(([key, place]) =>
    typeof place === "number" ? [] : [{ key, ...place }]
  );
  const variables = Object.entries(population.variables);
  const shared = stream("r");
  const p: Record<string, number> = {};
  const given: Record<string, number | undefined> = {};
  // The padding repeats the last neuron, so that it computes nothing stranger than that does.
  for (let i = 0; i < stride; i++) {
    if (i < count) {
      const r = shared.uniform();
      for (const [key, draw] of parameters) p[key] = draw(i, r);
      for (const [key, draw] of initials) given[key] = draw(i, r);
    }
    const usual = model.initial(p, given.v);
    for (const [key, { at }] of variables) state[at + i] = given[key] ?? usual[key];
    if (varying.length === 0) continue;
    const coefficients = model.coefficients(p, dt_ms, description);
    for (const { key, at } of varying) state[at + i] = coefficients[key];
  }
}
