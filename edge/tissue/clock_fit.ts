/** The quickest message of each such stretch is kept. */
const STRETCH_S = 0.25;
const KEPT = 120;
/** Ten times what a ceramic resonator is out by would be a mistake of the fit. */
const MAX_DRIFT = 0.05;
/** If a whole second of messages is this late, the device has lost time, as a sound card does in an overrun. */
const JUMP = { late_s: 0.003, stretches: 4 };

/**
 * Relates a device's clock to the host's, from when its messages arrive. They can be late and never early, so it takes
 * the line that lies closest under them all (Moon, Skelly and Towsley 1999). The least delay is part of its offset.
 */
export class ClockFit {
  /** How much faster the host's clock runs, as a share. */
  drift = 0;
  #offset_s = Infinity;
  #points: { device_s: number; delay_s: number }[] = [];
  #quickest: { device_s: number; delay_s: number } | undefined;
  #stretchEnds_s = -Infinity;

  add(device_s: number, host_s: number): void {
    if (device_s >= this.#stretchEnds_s) {
      if (this.#quickest) this.#keep(this.#quickest);
      this.#quickest = undefined;
      this.#stretchEnds_s = device_s + STRETCH_S;
    }
    const point = { device_s, delay_s: host_s - device_s };
    if (!this.#quickest || this.#height_s(point) < this.#height_s(this.#quickest)) this.#quickest = point;
    this.#offset_s = Math.min(this.#offset_s, this.#height_s(point));
  }

  toHost(device_s: number): number {
    return device_s * (1 + this.drift) + this.#offset_s;
  }

  fromHost(host_s: number): number {
    return (host_s - this.#offset_s) / (1 + this.drift);
  }

  #height_s({ device_s, delay_s }: { device_s: number; delay_s: number }): number {
    return delay_s - this.drift * device_s;
  }

  #keep(point: { device_s: number; delay_s: number }): void {
    const all = [...this.#points.slice(1 - KEPT), point];
    const latest = all.slice(-JUMP.stretches);
    const hasJumped = latest.every((each) => this.#height_s(each) > this.#offset_s + JUMP.late_s);
    const points = hasJumped ? latest : all;
    this.#points = points;

    // The edge of the lower convex hull that lies under the middle.
    const middle_s = (points[0].device_s + point.device_s) / 2;
    for (let from = 0; points.length > JUMP.stretches && points[from].device_s < middle_s;) {
      const start = points[from];
      let least = Infinity;
      for (let i = from + 1; i < points.length; i++) {
        const slope = (points[i].delay_s - start.delay_s) / (points[i].device_s - start.device_s);
        if (slope <= least) {
          least = slope;
          from = i;
        }
      }
      if (Math.abs(least) < MAX_DRIFT) this.drift = least;
    }
    this.#offset_s = Math.min(...points.map((each) => this.#height_s(each)));
  }
}
