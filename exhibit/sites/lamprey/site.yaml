# A Khepera is steered by a lamprey's brainstem (Reger and others 2000).
version: 1
site: lamprey

agents:
  twin:
    # Or ipsilateral, or mixed. The model can also be linear.
    tissue: { model: spiking, placement: contralateral }
  tissue:
    # For a real rig, give the board's port, such as serial:/dev/ttyACM0, and a source, such as alsa:plughw:CARD=USB.
    stimulator: { link: twin, most_rate_hz: 60, most_width_us: 200 }
    source: twin
  robot: { model: khepera, link: twin }
  overhead: { camera: twin }
  interface:
  trials:
    protocols: [taxis.yaml, stability.yaml, adaptation.yaml]
  calibration:
  watch:
  console:
