/** The tracker's parameters. They are chosen on the synthetic scans of tests/brain/room/legs/scenes.ts, and on no others. */
export const TUNING = {
  /** The error in the middle of a leg. */
  leg_m: 0.035,
  /** How far the body is from the middle of its legs, for each metre a second. */
  lurch_s: 0.03,
  /** How fast velocity wanders, in (m/s)² a second, for someone who stands and someone who walks. */
  standing_m2_s3: 0.15,
  walking_m2_s3: 0.7,
  /** The spread of a leg about the body: at rest, and what each metre a second adds along the way. */
  stance_m: 0.1,
  stride_s: 0.1,
  /** For how long legs keep their places about the body, at rest and at a metre a second. */
  stance_lasts_s: 2,
  stride_lasts_s: 0.15,
  /** How many legs in a square metre of one scan belong to nobody who is being followed. */
  stray_clear_m2: 0.02,
  stray_unclear_m2: 0.7,
  /** The chance that a leg in plain view is found. */
  found: 0.85,
  /** How much less a newcomer's claim to a leg counts than that of someone who is known. */
  newcomer_claim: 0.02,
  /** No newcomer starts this near to someone else, unless both show two legs. */
  elbow_room_m: 0.38,
  /** Two are one if they stay this near for this long, and never show more than two legs. */
  same_m: 0.52,
  same_s: 0.8,
  /** What each metre a second adds to that nearness, since a stride parts the legs. */
  same_stride_s: 0.1,
  /** A newcomer whom one scanner sees is a person after walking this far, or twice as far if the view is poor. */
  proving_walk_m: 0.4,
  /** In how many advances, at least, it must have walked that far. */
  proving_advances: 4,
  /** Someone is lost once scanners have looked at their place and found nothing for this long, added over scanners. */
  doubt_newcomer_s: 0.16,
  doubt_walking_s: 0.45,
  doubt_standing_s: 1.5,
  /** For how long someone who is hidden is still reported, walking and standing. */
  hidden_walking_s: 2,
  hidden_standing_s: 10,
  /** For how long a lost person's id is kept for them, and how far from where they should be they may turn up. */
  recall_s: 4,
  recall_m: 1.15,
  recall_m_s: 0.6,
  /** For someone who vanished in plain view, a metre a second of difference in velocity counts as so many metres. */
  recall_turn_s: 0.4,
};
