# A spiking Braitenberg vehicle drives a Khepera through a maze (Fountas 2011, section 4.3.2).
version: 1
site: maze

agents:
  twin: { maze: true }
  robot: { model: khepera, link: twin }
  network:
    network: braitenberg.yaml
    # Each side's three sensors add up. The sideways one counts for a third, and keeps it off a corridor's wall.
    inputs:
      left-side: { population: left-sensor, from: robot/senses, field: proximity.0, range: [0.03, 3] }
      left-slant: { population: left-sensor, from: robot/senses, field: proximity.1, range: [0.03, 1] }
      left-front: { population: left-sensor, from: robot/senses, field: proximity.2, range: [0.03, 1] }
      right-front: { population: right-sensor, from: robot/senses, field: proximity.3, range: [0.03, 1] }
      right-slant: { population: right-sensor, from: robot/senses, field: proximity.4, range: [0.03, 1] }
      right-side: { population: right-sensor, from: robot/senses, field: proximity.5, range: [0.03, 3] }
    # A silent brake leaves its wheel at 8 cm/s, and one at 60 Hz reverses it.
    outputs:
      left: { population: left-brake, range: [0.08, -0.08], peak: 60, smoothing: 40ms }
      right: { population: right-brake, range: [0.08, -0.08], peak: 60, smoothing: 40ms }
    drives: robot
  watch:
  console:
