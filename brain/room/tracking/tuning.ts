// The tracker's free parameters. `tests/brain/room/tracking/fit.ts` fits them to synthetic crowds and to nothing else.
// It varies them in place, which is why they are gathered in objects.

export const TUNING = {
  // Motion.
  /** The density of random acceleration: at rest, per m/s of speed, and per m² of running innovation. */
  agility_m2_s3: 0.065,
  agility_moving_m_s2: 0.015,
  agility_surprised_per_s3: 8,
  /** How long the innovation is averaged. */
  surprise_s: 0.53,
  /** The noise density of a stance's centre: per m² of tile pitch squared, and per m/s of speed. */
  centre_noise_s: 0.049,
  centre_noise_moving_m_s2: 0.0018,
  /** A foot beyond the floor's edge is taken to be this far from the tile under the other. */
  beyond_pitches: 1.25,
  /** At the edge a newcomer starts inward at this speed. The deviations of a newcomer's velocity and place follow. */
  entering_m_s: 0.98,
  first_speed_m_s: 1.4,
  first_place_m: 0.44,
  /** The deviations of velocity and place after a correction. */
  corrected_m_s: 0.46,
  corrected_m: 0.16,

  // Weight.
  /** A tile's load is half novel when it is this far from its mean over this long. */
  novel_kg: 7,
  novelty_s: 0.62,
  /** The noise density of a load as a share of the weight squared, and the factor on it when a tile is shared. */
  weight_noise_s: 0.003,
  weight_noise_shared: 22,
  /** A load that does not change still weighs someone, as if it had this novelty. */
  least_novelty: 0.033,
  /** How long the excess of load over weight is averaged, and the share of the weight that it may usually be. */
  excess_s: 0.45,
  usual_excess: 0.066,
  /** How fast the weight may drift: always, and per kg² of excess beyond the usual. */
  weight_drift_kg2_s: 0.015,
  weight_surprised_hz: 0.03,
  /** A newcomer may be credited with part of a companion's weight, so theirs drifts this much faster for about this long. */
  young_drift_kg2_s: 40,
  young_s: 2,
  /** Whether someone rolls is judged over at most this much load taken off tiles. */
  rolling_kg: 1000,

  /** Someone may have been missed where, over this long, the floor has borne this share more than its people weigh. */
  surplus_s: 0.5,
  surplus_share: 0.07,
  /** For this long, a newcomer is dropped where the floor falls short by this share of their weight and this of its load. */
  probation_s: 2,
  superfluous_share: 0.5,
  deficit_share: 0.02,

  // The search.
  /** What it adds to a branch's rank to leave a whole weight's change of load to others. */
  heed: 2.1,
  /** Branches are alike if less than this share of the weight is on other tiles. */
  alike: 0.11,
  /** What it costs at each look not to be in the best account, so that faint evidence cannot pile up for ever. */
  rival: 0.048,
  /** A change gives way to a chain only if it would save this much, with its relief counted twice. */
  least_relief: 1.7,
  /** A correction is sought where the load is within this share of the weight. */
  correction_share: 0.3,
  /** A correction is sought for this long after someone has shared a tile, or has had this share of their weight in excess. */
  troubled_s: 3,
  troubled_share: 0.07,

  // Joining and parting.
  /** The most that one person's load spreads, averaged over this long, at 100 kg and at any weight. */
  spread_s: 0.67,
  spread_m2: 0.068,
  spread_most_m2: 0.12,
  /** The most that one person spreads falls with this power of the weight. */
  spread_power: 3.8,
  /** A stance counts toward the spread by this power of the share of it that is on tiles of its own. */
  spread_sharing: 1,
  /** The variance along the way that a stride explains, per m/s of speed. */
  spread_stride_m_s: 0.024,
  /** Proof of being one person is half given after this far walked alone, and makes parting this many times harder. */
  proof_m: 3.1,
  proof_parts: 2.9,
  /** Walking on shared tiles counts for this share of walking alone, and each second on the floor for this far. */
  crowded_proof: 0.25,
  proof_m_s: 0.15,
  /** Someone who has walked less far alone is joined to a neighbour if both spread this share of what one may. */
  single_m: 1.5,
  joining_width: 0.35,
  /** The spread that two people are given when they meet. */
  company_m2: 0.13,
  /** After joining or parting: the deviation of a weight as a share of it, and what is added to the velocity's variance. */
  reborn_share: 0.18,
  reborn_m2_s2: 0.099,

  // Naming.
  /** A newcomer gets an id once it would cost this much more had they never come, or else after this long. */
  confirming: 2.1,
  doubted_s: 0.51,
  /** In hindsight, someone who is lost among others is still counted for this long. */
  shown_lost_s: 0.62,
};

/** The terms of costs.ts. Those that last are for each look, and those of events are for each time. */
export const COSTS = {
  /** Someone is half still at this speed. */
  still_m_s: 0.36,

  // Unexplained load.
  /** The deviation of a tile's load from what its people put there: a fixed part, and a share of the load. */
  tile_noise_kg: 5.1,
  tile_noise_share: 0.041,
  /** The factors on the squared deviations of a tile's load: by its novelty, and always. */
  unexplained: 0.58,
  unexplained_still: 0.17,

  // Place.
  /** Two people in one place cost this, and nothing when they are this far apart. */
  crowding: 0.41,
  personal_m: 0.47,
  /** The factor on the squared deviations of a stance's centre from the body, and where they begin to count less. */
  place: 0.4,
  place_knee: 11,
  /** The deviation of a stance's centre: a fixed part, and parts for the tile's size, for speed and for the doubt about the body's place. */
  place_m: 0.12,
  place_pitches: 0.18,
  place_s: 0.046,
  place_doubt: 1.2,
  /** How far from the body a loaded tile's centre may lie: in pitches, and for doubt, for stride and for wheels. */
  reach_pitches: 0.64,
  reach_doubt_per_m: 0.91,
  reach_s: 0.14,
  reach_rolling_m: 0.17,
  /** The cost of a whole weight beyond reach. Every tile counts as bearing this much more. */
  overreach_per_m2: 4.7,
  reach_kg: 4.4,

  // Shape.
  /** A spread wider than that of feet astride a joint: always, and when standing. Wheels may spread this much more. */
  wide_per_m2: 4.5,
  wide_still_per_m2: 3.6,
  joint_rolling_m2: 0.07,
  /** Any spread, each further tile, a whole weight on shared tiles, a foot outside, a load made up, and being there. */
  spread_per_m2: 1.1,
  tile: 0.12,
  shared: 0.11,
  outside: 0.27,
  made_up: 0.14,
  presence: 0.056,
  /** The costs of spread, tiles, sharing, unseen load and presence count by their tiles' novelty, plus this. */
  shape_still: 0.099,

  // Weight.
  /** The deviation of the load as a share of the weight: standing, and what walking adds above it and below it. */
  bounce: 0.07,
  bounce_up: 0.11,
  bounce_down: 0.055,
  /** The deviation of the load's running mean, as a share of the weight. */
  excess_share: 0.088,
  /** The factors on the squared deviations of the load and of its running mean, and where they begin to count less. */
  weight: 0.66,
  excess: 0.55,
  weight_knee: 38,
  /** Being unusually light, and unusually heavy. */
  light: 0.86,
  heavy: 1.9,
  /** The costs of weight, excess and rarity count by their tiles' novelty, plus this. */
  weight_still: 0.15,
  /** Starting to push for a jump, and landing from one with none of the weight. */
  pushing: 4.5,
  light_landing: 3.6,

  // Moving.
  /** Moving the whole weight to other tiles: always, from standing, and within one look. */
  move: 0.41,
  move_still: 1.2,
  move_fast: 1.2,
  /** Treading on another tile: always, and from standing. */
  footfall: 0.34,
  footfall_still: 0.65,
  /** A whole weight that moves without the tiles showing it, and one that moves like wheels on feet, or the reverse. */
  hidden: 0.71,
  unlike: 2.5,
  /** Moving the load another way than the body goes. */
  turn_s_m2: 2.1,
  /** Moving its centre further than this in one look. */
  leap_pitches: 0.95,
  leap_per_m: 2.6,
  /** A change of the total by a whole weight: always, and when standing. */
  jolt: 1.2,
  jolt_still: 0.96,
  /** Having been mistaken for a neighbour: at all, and by distance. The new stance counts as so many looks. */
  correction: 3.3,
  correction_per_m: 2.2,
  correction_looks: 1.3,

  // Coming and going. Each "gradual" is added if the load did not come or go in a single frame.
  entry: 3.2,
  entry_gradual: 5.2,
  exit: 0.84,
  exit_gradual: 6.8,
  /** Appearing and vanishing away from the edge. */
  birth: 7.1,
  birth_gradual: 12,
  death: 3,
  death_gradual: 13,
  /** Being lost among others, being found again, and landing from a jump. */
  lost: 0.49,
  found: 2.2,
  landing: 1.1,
  /** Coming back by the edge: at all, and by the speed at which they were leaving. */
  return: 5,
  return_s_m: 6,
};
