# Each ear turns the robot toward its own side. A reward decides whether the synapses that did so grow or shrink.
populations:
  left-ear: { model: poisson, size: 30 }
  right-ear: { model: poisson, size: 30 }
  # These fire a little by themselves, so that praise has something to work on even after much scolding.
  left-turn: &turn { model: integrate-and-fire, size: 20, refractory_ms: 3, current: 6.5, noise: 12 }
  right-turn: *turn
projections:
  heed-left: &heed
    from: left-ear
    to: left-turn
    connect: all-to-all
    weight: 1.1
    stdp: { limit: 1.5, potentiation: 0.002, depression: 0, rewarded: true }
  heed-right: { <<: *heed, from: right-ear, to: right-turn }
