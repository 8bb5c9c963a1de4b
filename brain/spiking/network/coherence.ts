import { quote } from "../../../core/errors.ts";
import { suggestion } from "../../../core/spelling.ts";
import {
  countOf,
  delaySteps,
  MAX_DELAY_STEPS,
  MAX_NEURONS,
  modelOf,
  type Network,
  type Population,
  type Projection,
  targetsOf,
} from "./description.ts";
import { bounds, type Distribution } from "./distribution.ts";

export type Complain = (path: string[], message: string) => void;

/** Finds what is wrong between the parts of a network whose keys are each sound. */
export function checkCoherence(network: Network, complain: Complain): void {
  const populations = Object.entries(network.populations);
  const neurons = populations.reduce((sum, [, population]) => sum + countOf(population), 0);
  if (neurons > MAX_NEURONS) complain(["populations"], `${neurons} neurons pass the limit of ${MAX_NEURONS}`);
  for (const [name, population] of populations) {
    for (const [prefix, values] of [[[], population], [["initial"], population.initial]] as const) {
      for (const [key, value] of Object.entries(values)) {
        const length = (value as { each?: number[] } | undefined)?.each?.length ?? countOf(population);
        if (length === countOf(population)) continue;
        complain(["populations", name, ...prefix, key], `lists ${length} values for ${countOf(population)} neurons`);
      }
    }
  }
  for (const [name, projection] of Object.entries(network.projections)) {
    checkProjection(network, projection, (path, message) => complain(["projections", name, ...path], message));
  }
}

/** The least and the greatest first weight. */
export function weightBounds({ weight, connect }: Projection): [number, number] {
  const edges = typeof connect === "object" && "edges" in connect && Array.isArray(connect.edges) ? connect.edges : [];
  const own = edges.flatMap((edge) => edge[2] ?? []);
  const drawn = own.length < edges.length || edges.length === 0 ? bounds(weight ?? 0) : [];
  return bounds({ each: [...own, ...drawn] } satisfies Distribution);
}

function checkProjection({ populations, dt_ms }: Network, projection: Projection, complain: Complain): void {
  const names = Object.keys(populations);
  const ends = [["from", projection.from], ...targetsOf(projection).map((name) => ["to", name])];
  const unknown = ends.filter(([, name]) => !names.includes(name));
  for (const [key, name] of unknown) complain([key], `there is no population ${quote(name)}${suggestion(name, names)}`);
  if (unknown.length > 0) return;

  const targets = [...new Set(targetsOf(projection))].map((name) => populations[name]);
  const sources = countOf(populations[projection.from]);
  const sinks = targets.reduce((sum, each) => sum + countOf(each), 0);
  // JavaScript puts keys that are numbers first, whatever the file says, and indices here depend on the order.
  const numbered = targets.length > 1 && targetsOf(projection).find((name) => /^\d+$/.test(name));
  if (numbered) complain(["to"], `among several targets, ${quote(numbered)} needs a name that is not a number`);
  const { connect, weight } = projection;
  const kind = typeof connect === "object" ? connect : {};
  if (connect === "one-to-one" && sources !== sinks) {
    complain(["connect"], `cannot join ${sources} neurons one to one with ${sinks}`);
  }
  if ("fan_out" in kind && Number(kind.fan_out) > sinks) {
    complain(["connect"], `a fan-out of ${kind.fan_out} passes the ${sinks} targets`);
  }
  if ("topographic" in kind && targets.length > 1) complain(["to"], "a topographic projection has one target");
  const edges = typeof connect === "object" && "edges" in connect ? connect.edges : undefined;
  if (typeof edges === "string") {
    return complain(["connect"], "a file of edges is read only for a network that is itself a file");
  }
  const stray = edges?.find(([from, to]) => from >= sources || to >= sinks);
  if (stray) {
    complain(
      ["connect"],
      `the edge from ${stray[0]} to ${stray[1]} is outside 0 to ${sources - 1} and 0 to ${sinks - 1}`,
    );
  }
  if (weight === undefined && (edges?.some((edge) => edge[2] === undefined) ?? true)) {
    complain(["weight"], "is missing");
  }

  checkDelays(projection, dt_ms, complain);
  checkWeights(projection, targets, edges !== undefined, complain);
}

function checkDelays(projection: Projection, dt_ms: number, complain: Complain): void {
  const [shortest, longest] = delaySteps(projection, dt_ms);
  if (shortest < 1 || longest > MAX_DELAY_STEPS) {
    const steps = shortest < 1 ? shortest : longest;
    complain(
      [projection.delay_ms === undefined ? "connect" : "delay_ms"],
      `a delay of ${steps} steps of ${dt_ms} ms is outside 1 to ${MAX_DELAY_STEPS}`,
    );
  }
}

/** Checks that the targets have the projection's receptor, and that the weights' signs and sizes suit it. */
function checkWeights(projection: Projection, targets: Population[], hasEdges: boolean, complain: Complain): void {
  const { weight, stdp } = projection;
  const receptor = projection.receptor ?? modelOf(targets[0]).receptors[0];
  const deaf = targets.find((target) => !modelOf(target).receptors.includes(receptor));
  if (deaf) {
    const offered = modelOf(deaf).receptors.join(", ");
    return complain(
      [offered ? "receptor" : "to"],
      `${deaf.model} neurons take ${offered ? `only ${offered}` : "no synapses"}`,
    );
  }
  // A normal distribution's tails are cut at the limits.
  const isNormal = typeof weight === "object" && "normal" in weight && !hasEdges;
  const [least, most] = isNormal ? [weight.normal[0], weight.normal[0]] : weightBounds(projection);
  if (
    receptor !== "pulse" && targets.some((each) => modelOf(each).conducts?.(each)) &&
    Math.min(least, stdp?.limit ?? 0) < 0
  ) {
    complain(
      ["weight"],
      "a conductance cannot be negative; to inhibit, give a positive weight and receptor: inhibitory",
    );
  } else if (receptor === "inhibitory" && most > 0 && targets.some((each) => !modelOf(each).conducts?.(each))) {
    complain(["weight"], "with current synapses a positive weight excites, whatever its receptor; give a negative one");
  } else if (stdp && (least < Math.min(0, stdp.limit) || most > Math.max(0, stdp.limit))) {
    complain(["weight"], `weights from ${least} to ${most} are outside 0 to the STDP limit, ${stdp.limit}`);
  }
}
