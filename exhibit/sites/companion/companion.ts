// Lights the robot, and tells its network on which side the last clap was.
import { agent, topics, z } from "innervate";

const ARRIVED_M = 0.6;

export default agent({
  config: { patience_s: z.number().positive().default(20) },

  start({ patience_s }, { bus, clock }) {
    let call: { x_m: number; y_m: number; until_ms: number } | undefined;

    bus.subscribe(topics.sound, ({ kind, x_m, y_m }) => {
      if (kind !== "clap" || x_m === undefined || y_m === undefined) return;
      call = { x_m, y_m, until_ms: clock.now_ms() + 1000 * patience_s };
    });

    bus.subscribe(topics.sighting, ({ x_m, y_m, heading_rad }) => {
      if (call && (clock.now_ms() > call.until_ms || Math.hypot(call.x_m - x_m, call.y_m - y_m) < ARRIVED_M)) {
        call = undefined;
      }
      const colour = call ? [255, 160, 0] : [255, 255, 255];
      bus.publish(topics.spots, { spots: ["near", "far"].map((id) => ({ id, x_m, y_m, colour })) });

      const turn_rad = call ? Math.atan2(call.y_m - y_m, call.x_m - x_m) - heading_rad : 0;
      // From -1 for a call to the right to 1 for one to the left. One from behind is loudest.
      const side = Math.sign(Math.sin(turn_rad)) * Math.abs(Math.sin(turn_rad / 2)) ** 0.3;
      bus.publish(topics.signals, { values: { "called-left": Math.max(0, side), "called-right": Math.max(0, -side) } });
    });
  },
});
