# A spiking global workspace plays a deathmatch through GameBots (Fountas 2011).
version: 1
site: neurobot

agents:
  # The other maps are foundry, catacombs and the empty hall.
  twin:
    arena: { map: cloister, rivals: [waypoint, walker] }
  avatar:
    # For a real game, give its server, such as tcp:127.0.0.1:3000, or run `innervate bot --server HOST:PORT`.
    link: twin
  workspace:
  watch:
  console:
