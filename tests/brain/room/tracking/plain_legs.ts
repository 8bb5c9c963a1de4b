import type { Random } from "../../../../core/random.ts";
import type { Gait, Motion } from "../../../../exhibit/twin/crowd/gait.ts";
import type { Physique } from "../../../../exhibit/twin/crowd/physique.ts";

/** Feet that land by distance walked, with a step that grows in line with speed and a linear change of support. */
export function plainLegs({ weight_kg, bounce, step_width_m }: Physique, body: Motion, random: Random): Gait {
  const base_m = random.uniform(0.2, 0.4);
  const growth_s = random.uniform(0.2, 0.35);
  const support = random.uniform(0.15, 0.4);
  const lead = random.uniform(0.35, 0.65);
  const half_m = random.uniform(0.06, 0.12);
  const plant = (ahead_m: number, side: number) => {
    const angle_rad = Math.atan2(body.vy_m_s, body.vx_m_s);
    const cos = Math.cos(angle_rad);
    const sin = Math.sin(angle_rad);
    const aside_m = side * step_width_m / 2;
    return { x_m: body.x_m + ahead_m * cos - aside_m * sin, y_m: body.y_m + ahead_m * sin + aside_m * cos, cos, sin };
  };
  let phase = random.uniform();
  let side = 1;
  let standing = 0;
  let feet = [plant(0, 1), plant(0, -1)];
  return {
    follow(dt_s) {
      const speed_m_s = Math.hypot(body.vx_m_s, body.vy_m_s);
      const step_m = base_m + growth_s * speed_m_s;
      standing += ((speed_m_s < 0.2 ? 1 : 0) - standing) * dt_s / 0.2;
      phase += dt_s * speed_m_s / step_m;
      if (phase < 1) return;
      phase -= 1;
      side = -side;
      feet = [plant(lead * step_m * (1 - standing), side), feet[0]];
    },
    contacts(press) {
      const mix = (walking: number) => walking + standing * (0.5 - walking);
      const kg = weight_kg * (1 + (1 - standing) * bounce * Math.sin(2 * Math.PI * phase));
      const front = mix(Math.min(1, phase / support));
      feet.forEach(({ x_m, y_m, cos, sin }, i) => {
        const foot_kg = kg * (i === 0 ? front : 1 - front);
        const toe = mix(Math.min(1, phase + i));
        press(x_m - half_m * cos, y_m - half_m * sin, foot_kg * (1 - toe));
        press(x_m + half_m * cos, y_m + half_m * sin, foot_kg * toe);
      });
    },
  };
}
