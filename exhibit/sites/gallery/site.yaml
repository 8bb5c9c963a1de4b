# A gallery with no floor, whose visitors are followed by three laser scanners at the height of their shins.
version: 1
site: gallery
space:
  width_m: 8
  depth_m: 6
  doors:
    main: { x_m: -4, y_m: -1.5, width_m: 1.5 }
    garden: { x_m: 2, y_m: 3 }
  zones:
    portrait: { x_m: 2.5, y_m: -1.5, radius_m: 1 }
agents:
  twin: { group_size: 8 }
  scanners:
    scanners:
      west: { model: ld06, link: twin, x_m: -3.8, y_m: 2.8, yaw_deg: -45 }
      east: { model: ld19, link: twin, x_m: 3.8, y_m: 0.5, yaw_deg: 180, upside_down: true }
      south: { model: rplidar, link: twin, x_m: -1, y_m: -2.8, yaw_deg: 90 }
  tracker:
  zones:
  modes:
  effects:
  identify:
  group:
  play:
  calibration:
  console:
