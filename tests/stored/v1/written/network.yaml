version: 1
dt_ms: 0.5
populations:
  input: { model: poisson, size: [3, 2], rate_hz: 200 }
  quadratic: { model: izhikevich, size: 4, current: 6, d: { uniform: [2, 8] } }
  synaptic: { model: izhikevich-synaptic, size: 3, current: 9 }
  leaky: { model: integrate-and-fire, size: [2, 2], current: 12, refractory_ms: 2 }
  cortical: { model: ncs, size: 2 }
projections:
  chance: { from: input, to: quadratic, connect: { probability: 0.5 }, weight: 4, stdp: { limit: 8 } }
  fan:
    from: input
    to: [synaptic, leaky]
    connect: { fan_out: 2 }
    weight: { uniform: [1, 2] }
    delay_ms: { uniform: [1, 3] }
    stdp: { limit: 4, rewarded: true }
  map: { from: input, to: leaky, connect: { topographic: { sigma: 0.3 } }, weight: 1, stdp: { limit: 2 } }
  listed: { from: quadratic, to: synaptic, connect: { edges: [[0, 1, 2.5, 2], [3, 2, 1.5, 1]] }, stdp: { limit: 5 } }
  tiring: { from: input, to: cortical, connect: all-to-all, weight: 0.01, short_term: { depression_ms: 100 } }
