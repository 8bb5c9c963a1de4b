# An avatar learns which way to point for a colour, from your reward (Thibeault 2012, section 3.3).
version: 1
site: colours

agents:
  twin:
    teacher: { left: red, rewards: false }
  network: { network: network.yaml, backend: cpu, threads: 1 }
  bridge: { config: bridge.cfg }
  # For a real one, give a camera such as /dev/video0, and run `innervate up`.
  pointer: { camera: twin }
  # To reward by tone of voice through a microphone of that PC:
  # microphones:
  #   emotion: true
  #   inputs:
  #     desk: { source: "alsa:default", microphones: [{ x_m: 0, y_m: 0, z_m: 1 }] }
  watch:
  console:
