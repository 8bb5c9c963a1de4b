# Braitenberg's vehicle 3b in six layers. A wall on one side brakes the other side's wheel.
populations:
  left-sensor: { model: poisson, size: 50 }
  right-sensor: { model: poisson, size: 50 }
  left-brake: &brake { model: izhikevich-synaptic, size: 50, noise: 2, excitatory_tau_ms: 50, inhibitory_tau_ms: 50 }
  right-brake: *brake
  # A1- and A2- of the thesis. They let one brake act at a time, so a wall straight ahead still gets a turn.
  left-rival: &rival { model: izhikevich-synaptic, size: 50, a: 0.1, d: 2, noise: 2, current: 1 }
  right-rival: *rival
projections:
  left-wall: { from: left-sensor, to: right-brake, connect: { fan_out: 10 }, weight: 0.6 }
  right-wall: { from: right-sensor, to: left-brake, connect: { fan_out: 10 }, weight: 0.6 }
  left-claim: { from: left-brake, to: left-rival, connect: { fan_out: 10 }, weight: 3 }
  right-claim: { from: right-brake, to: right-rival, connect: { fan_out: 10 }, weight: 3 }
  left-wins: {
    from: left-rival,
    to: [right-brake, right-rival],
    connect: { fan_out: 20 },
    receptor: inhibitory,
    weight: -2,
  }
  right-wins: {
    from: right-rival,
    to: [left-brake, left-rival],
    connect: { fan_out: 20 },
    receptor: inhibitory,
    weight: -2,
  }
