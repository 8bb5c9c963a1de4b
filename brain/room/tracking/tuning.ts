/**
 * The tracker's free parameters. `tests/brain/room/tracking/fit.ts` fits them to synthetic walks and to nothing else;
 * it varies them in place, which is why they are gathered in one object.
 */
export const TUNING = {
  // Motion.
  /** The density of random acceleration: at rest, per m/s of speed, and per m² of running innovation. */
  agility_m2_s3: 0.018,
  agility_moving_m_s2: 0.031,
  agility_surprised_per_s3: 4.9,
  /** How long the innovation is averaged. */
  surprise_s: 0.38,
  /** The noise density of a footprint's centre: per m² of tile pitch squared, and per m/s of speed. */
  centre_noise_s: 0.058,
  centre_noise_moving_m_s2: 0.0042,
  /** People closer than this are pushed apart, at this rate. */
  personal_m: 0.44,
  repel_hz: 2,
  /** Neighbours whose velocities differ by about this or less have them drawn together, at this rate. */
  company_m_s: 0.24,
  company_hz: 1.1,

  // Sharing out the load.
  /** The deviation of a foot from its body, and how much the doubt about the body's place adds to its variance. */
  reach_m: 0.28,
  reach_doubt: 1.9,
  /** What a wheelchair's width adds to that deviation. */
  reach_rolling_m: 0.18,
  /** New load is expected where the body will be after this long. */
  lead_s: 0.25,
  /** Held load is expected where the body will be after this long. */
  hold_lead_s: 0.11,
  /** A held share fades with distance from there, and grows if it is most of the tile or the tile bears one weight. */
  fade_hz: 6.6,
  fade_moving_per_m: 14,
  majority_hz: 15,
  fit_hz: 27,
  /** How near a tile's load must be to a body's weight to fit it, as a share of the weight. */
  fit_share: 0.081,
  /** How fast held load is offered again to all bodies. */
  leak_hz: 0.22,
  /** How strongly a body insists on its weight, and the share of it by which the load may differ. */
  firmness: 0.28,
  slack_share: 0.12,
  /** Limits on the log factor by which a body scales its claims: up, up when it walks off the floor, and down. */
  most_pull: 1.4,
  most_pull_leaving: 0.26,
  most_push: 6.4,
  /** A body is walking off if it will be beyond the floor after this long. */
  leaving_s: 0.73,
  /** A body that bears less than this share of its weight for this long has its new claims scaled by this. */
  faint_share: 0.64,
  faint_s: 0.082,
  faint_claim: 0.0032,
  /** The claim of "nobody known" on new load, and on load that came from nowhere; and how fast that claim fades. */
  stray_claim: 0.00015,
  stray_claim_sudden: 0.27,
  stray_fade_hz: 42,
  /** How much the load around a tile may rise in one frame through the bounce of those who are already there. */
  sudden_kg: 33,

  // Arrivals.
  /** Stray load starts a body when it is this heavy and this share of its tile. */
  birth_kg: 6.6,
  birth_share: 0.34,
  /** A new body gathers stray load from this far beyond the next tiles, up to this weight. */
  birth_reach_m: 0.35,
  birth_most_kg: 110,
  /** The deviations of a new body's place, velocity and weight. */
  first_place_m: 0.71,
  first_speed_m_s: 1.9,
  first_weight_kg: 24,
  /** At the edge it starts inward at this speed, and for this long its weight is free to drift this fast. */
  entering_m_s: 1.2,
  entering_s: 0.55,
  entering_drift_kg2_s: 2300,

  // Weight.
  /** The noise density of a load as a share of the weight, and how many times that is added on shared tiles. */
  weight_noise_s: 0.0036,
  weight_noise_shared: 1.4,
  /** How fast the weight may drift: always, and per kg² by which the recent load disagrees. */
  weight_drift_kg2_s: 3.4,
  weight_surprised_hz: 0.28,
  /** How long "recent" is. */
  recent_s: 0.16,
  /** How far a body is weighed as if each tile belonged wholly to whoever has most of it. */
  decisiveness: 0.7,

  // Joining and parting.
  /** Two bodies are one when, averaged over this long, the overlap passes this much per kg of their joint weight. */
  overlap_s: 0.67,
  overlap_per_kg: 0.0032,
  /** The bar doubles when the younger body is this old, and falls for a body lighter than this. */
  overlap_age_s: 1.9,
  overlap_light_kg: 26,
  /** A load too light to be a person belongs to any body this near. */
  scrap_m: 0.57,
  /** A body is two when its footprint's variance, averaged over this long, passes this at 100 kg. */
  spread_s: 0.7,
  spread_m2: 0.074,
  /** The bar falls with this power of the weight. */
  spread_power: 3.9,
  /** The variance along the way that one person's stride explains, per m/s of speed. */
  spread_stride_m_s: 0.028,

  // Proof that a body is exactly one person.
  /** It is half given after this far walked alone, and wanes as the log of weight over known weight nears this. */
  proof_m: 5.2,
  proof_misfit: 0.44,
  /** How many times harder a proven body is to weigh decisively, to reweigh on shared tiles, and to part. */
  proof_decides: 4.7,
  proof_holds: 8.2,

  proof_parts: 1.5,
  /** Standing, which is slower than this, brings no news of a weight: then it is this much harder still to weigh. */
  proof_still_m_s: 0.63,
  proof_still: 28,

  // Identity.
  /** A weighing counts by this power of the share of its tiles that the body has to itself, and fades in this long. */
  clarity_power: 7.5,
  weighing_s: 0.35,
  /** How much clear weighing a body needs before it is judged, and a person before they are sought. */
  judged_s: 0.35,
  known_s: 0.52,
  /** The log ratio of weights beyond which a body is not the person, and within which another body can be. */
  mismatch: 0.15,
  match: 0.16,
  /** After this much clear mismatch a person is sought elsewhere; after this much their weight is learnt afresh. */
  astray_s: 0.32,
  relearn_s: 3.2,
  /** A person is sought within this distance of their body, plus this speed times the time since they were seen. */
  seek_m: 1.5,
  seek_m_s: 0.38,
  /** How long someone whose body is lost is sought. */
  missed_s: 0.78,
  /** How near a body must be to take a person in without giving its own in exchange. */
  heir_m: 0.95,
};
