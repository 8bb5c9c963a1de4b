version: 1
site: studio
hosts: { pc: }
floor:
  shape: hexagon
  grid: { columns: 8, rows: 7, pitch_m: 0.66 }
agents:
  twin: { group_size: 0 }
  floor:
    rings:
      a: { link: twin, tiles: 0..55 }
  lights:
    universes:
      dmx: { protocol: artnet, link: twin }
  gazers:
    gazers:
      yoke:
        mount: { x_m: -3, y_m: -2.5, z_m: 4 }
        head: { fixture: mac-250, mode: 4, universe: dmx, address: 1 }
        camera: { model: zoom-block, link: twin }
        video: { source: twin }
      dome:
        mount: { x_m: 4, y_m: 0, z_m: 3.5, yaw_deg: 180 }
        camera: { model: evi-d70, link: twin, protocol: ip }
        video: { source: twin, upside_down: true }
      shelf:
        mount: { x_m: 0, y_m: 6, z_m: 2.5, yaw_deg: -90, pitch_deg: 22, roll_deg: 180 }
        camera: { model: evi-d100, link: twin, address: 2 }
        video: { source: twin }
  calibration:
