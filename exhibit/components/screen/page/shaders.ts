// A pixel depends only on its place on the circle and on the frame, never on which kiosk draws it. Every wave has a
// whole number of crests round the circle and of cycles in a round of `phase`, so neither has a seam.

/** Takes a strip of columns that each span the screen's height, with the tube's section at that place. */
export const VERTEX = `#version 300 es
layout(location = 0) in vec4 shape;  // Lift, radius, and the slope of each.
layout(location = 1) in vec3 column; // Across the view from 0 to 1, round the circle in turns, and glow.
uniform float phase, strengths[5];
uniform vec3 cores[5], rims[5];
out vec3 core, rim;
out vec4 tube;
out vec4 slow;
out vec3 place;
float wave(float crests, float rounds) { return sin(6.2831853 * fract(crests * column.y + rounds * phase)); }
void main() {
  float y = float(gl_VertexID % 2) - 0.5;
  tube = shape;
  // What does not depend on the height is worked out here, once for a whole column.
  slow = vec4(
    0.6 * wave(3., 5.) + 0.4 * wave(7., -8.),
    0.6 * wave(4., -6.) + 0.4 * wave(9., 7.),
    0.6 * wave(5., 9.) + 0.4 * wave(2., -4.),
    0.5 * wave(23., 14.) + 0.5 * wave(14., -11.));
  // Mixed emotions would be grey, so each takes its own stretches of the tube.
  float total = 0.;
  core = rim = vec3(0.);
  for (int i = 0; i < 5; i++) {
    float share = pow(0.001 + strengths[i] * (1. + 0.6 * wave(float(2 + i), float(13 - 6 * i))), 8.);
    core += share * cores[i];
    rim += share * rims[i];
    total += share;
  }
  core /= total;
  rim /= total;
  place = vec3(column.y, y, column.z);
  gl_Position = vec4(2. * column.x - 1., 2. * y, 0., 1.);
}`;

export const FRAGMENT = `#version 300 es
precision highp float;
precision highp int;
in vec4 tube;
in vec4 slow;
in vec3 place, core, rim;
uniform float phase, around, pixel, arousal;
uniform vec3 deep, mist, veil;
out vec4 colour;

const float MOTES = 70.;

// A smooth wave with a period of 1. Unlike sin, it is cheap without a GPU and the same on every one.
float wave(float turns) {
  float x = abs(2. * fract(turns) - 1.);
  return 2. * x * x * (3. - 2. * x) - 1.;
}

float curtain(float above) {
  float fall = 1. / (1. + 9. * max(above, 0.));
  return fall * fall * smoothstep(-0.05, 0.02, above);
}

vec3 background(float x, float y) {
  float warp = wave(1.1 * y + 0.3 * slow.x + 7. * phase);
  float cloud = 0.5 + 0.5 * wave(6. * x + 0.5 * y + 0.1 * warp + 0.25 * slow.y - 3. * phase);
  vec3 light = deep * (0.75 + 0.5 * cloud) + 0.3 * mist * cloud * (0.5 - y) * (0.5 - y);
  // Veils like an aurora's, whose folds and rays come out as the room is aroused.
  float rays = 1. + (0.1 + 0.35 * arousal) * wave(90. * x + 0.9 * slow.w + 0.5 * y * slow.z) * (0.6 + 0.4 * slow.y);
  float fold = 0.025 * arousal * slow.w;
  light += veil * rays * (0.55 + 0.45 * slow.z) * curtain(y - 0.2 - 0.13 * slow.x - fold);
  light += mist * rays * (0.55 - 0.45 * slow.x) * curtain(y + 0.3 - 0.14 * slow.y + fold);

  // One mote rises in each lane.
  float lane = floor(x * MOTES);
  uint hash = (uint(lane + MOTES) % uint(MOTES) + 7u) * 2654435761u;
  hash = (hash ^ hash >> 15u) * 2246822519u;
  vec3 luck = vec3(uvec3(hash >> 8u, hash >> 16u, hash >> 24u) & 255u) / 255.;
  float height = 1.2 * fract(luck.x + floor(3. + 6. * luck.y) * phase) - 0.6;
  float sway = 0.2 * wave(luck.z + 1.5 * height);
  vec2 away = vec2((x * MOTES - lane - 0.5 - sway) * around / MOTES, y - height);
  float size = min(0.005 + 0.016 * luck.y * luck.y, 0.28 * around / MOTES);
  float mote = max(0., 1. - dot(away, away) / (size * size));
  return light + (rim + 0.3) * mote * mote * (0.8 - 0.65 * luck.y);
}

void main() {
  float x = place.x, y = place.y, glow = place.z, radius = tube.y;
  float above = y - tube.x;
  float slope = tube.z + tube.w * clamp(above / radius, -1., 1.);
  float lean = inversesqrt(1. + slope * slope);
  float outside = (abs(above) - radius) * lean;
  vec3 tint = mix(core, rim, 0.15 + 0.15 * slow.z);
  vec3 spark = mix(rim, vec3(1.), 0.55);
  float halo = 1. / (1. + 16. * max(abs(above) - radius, 0.));
  vec3 light = background(x, y) + halo * halo * halo * (0.2 * tint + 0.35 * glow * rim);

  if (outside < pixel) {
    float across = clamp(above / radius, -1., 1.);
    float depth = sqrt(1. - across * across);
    vec3 normal = normalize(vec3(-across * tube.z - tube.w, across, depth));
    float edge = (1. - normal.z) * (1. - normal.z);
    // Two strands of light twist round each other inside, like the wax in a lava lamp.
    float twist = 9. * x + 0.2 * slow.y - 23. * phase;
    float one = across - 0.5 * wave(twist), other = across - 0.62 * wave(twist + 5. * x + 0.2 * slow.w);
    float strands = 1. / (1. + 70. * one * one) + 0.6 / (1. + 160. * other * other);
    vec3 fluid = core * (0.1 + depth * depth * depth * (0.4 + 0.2 * slow.z) + 0.4 / (1. + 5. * one * one));
    fluid += rim * (0.8 * strands * depth + edge * (1. - 0.5 * across));
    float shine = max(0., dot(normal, vec3(-0.19, 0.56, 0.807)));
    shine *= shine; shine *= shine; shine *= shine;
    float gleam = shine * shine; gleam *= gleam; gleam *= gleam;
    fluid += 0.5 * gleam + glow * (rim * 0.7 * depth + 2.2 * spark * strands);
    light = mix(light, fluid + 0.4 * light, smoothstep(pixel, -pixel, outside));
  }
  // Bright parts burn toward white, and a fine dither keeps the dark ones from banding.
  light = sqrt(light / (1. + 0.25 * light));
  colour = vec4(light + (fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5) / 255., 1.);
}`;
