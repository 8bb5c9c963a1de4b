# The publications' systems in one room. A robot roams among the visitors on its grown map, and light fingers follow it.
# A clap calls it, through a spiking network that learns from your tone of voice whether to come.
version: 1
site: companion

floor:
  grid: { columns: 9, rows: 9 }

agents:
  twin: { group_size: 3, reverberation_s: 0.5 }

  # The room (Eng and others 2003).
  floor:
    rings:
      a: { link: twin, tiles: 0..44 }
      b: { link: twin, tiles: 45..80 }
  lights:
    universes:
      fingers: { protocol: artnet, link: twin }
    fingers:
      west: &mac { fixture: mac-250, mode: 4, universe: fingers, address: 1, mount: { x_m: -3.5, y_m: -3, z_m: 4 } }
      east: { <<: *mac, address: 14, mount: { x_m: 3.5, y_m: 3, z_m: 4 } }
  microphones:
    emotion: true
    inputs:
      # Tones are told at the first input. Speak close to it: across a hall, most are mistaken.
      lectern: { source: twin, microphones: [{ x_m: -3, y_m: 2, z_m: 1.4 }] }
      ceiling:
        source: twin
        microphones:
          - { x_m: -1.5, y_m: -1.5, z_m: 3 }
          - { x_m: -1.5, y_m: 1.5, z_m: 3 }
          - { x_m: 1.5, y_m: 1.5, z_m: 3 }
          - { x_m: 1.5, y_m: -1.5, z_m: 3 }
  tracker:
  modes:
  effects:

  # The robot (Elliott and Shadbolt 2003), and the camera that finds it (Reger and others 2000).
  robot: { model: koala, link: twin }
  avoidance: { speed_m_s: 0.3, urged_by: network }
  overhead:
    camera: twin
    picture: [480, 360]
    rate_hz: 10
    arena: { radius_m: 4.2, radius_px: 270 }
    discs: { diameter_m: 0.14, circle_m: 0.1 }

  # Being called, and being rewarded for coming (Thibeault 2012).
  companion: { kind: companion.ts }
  network:
    network: network.yaml
    backend: cpu
    inputs:
      called-left: { population: left-ear, peak: 50 }
      called-right: { population: right-ear, peak: 50 }
    # Each side's neurons hold back that side's wheel.
    outputs:
      left: { population: left-turn, range: [0, -0.6], peak: 60 }
      right: { population: right-turn, range: [0, -0.6], peak: 60 }
  bridge: { config: bridge.cfg }

  watch:
  console:
