# Two visual areas reach two premotor areas, which inhibit each other. The winner's synapses are marked, and a reward decides
# whether they grow or shrink.
populations:
  vc1: { model: poisson, size: 30 }
  vc2: { model: poisson, size: 30 }
  # Readiness, so that it points somewhere even when both of a colour's ways have been punished.
  go: { model: poisson, size: 30 }
  pmc1: &premotor { model: integrate-and-fire, size: 20, refractory_ms: 3, noise: 10 }
  pmc2: *premotor
projections:
  syn-ee-red-left: &plastic
    from: vc1
    to: pmc1
    connect: all-to-all
    weight: 0.75
    stdp: { limit: 1.5, potentiation: 0.01, depression: 0, rewarded: true }
  syn-ee-red-right: { <<: *plastic, to: pmc2 }
  syn-ee-blue-left: { <<: *plastic, from: vc2 }
  syn-ee-blue-right: { <<: *plastic, from: vc2, to: pmc2 }
  readiness: { from: go, to: [pmc1, pmc2], connect: { probability: 1 }, weight: 1.6 }
  rivalry-1: &rivalry { from: pmc1, to: pmc2, connect: all-to-all, receptor: inhibitory, weight: -4 }
  rivalry-2: { <<: *rivalry, from: pmc2, to: pmc1 }
