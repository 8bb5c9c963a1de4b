import type { Figure } from "../recording/report/page.ts";

/** One statement of a publication, put to the test. */
export interface Claim {
  readonly claim: string;
  /** What the publication found. */
  readonly paper: string;
  readonly measured: string;
  readonly holds: boolean;
}

export interface Findings {
  readonly claims: readonly Claim[];
  readonly figures: readonly Figure[];
  /** How the runs were made, and what they can and cannot show. */
  readonly method: string;
}

/** Jobs run in Workers, so they and their results must be plain data. */
export interface Experiment<Job = unknown, Result = unknown> {
  readonly title: string;
  /** How many, unless the user says otherwise. */
  readonly seeds: number;
  /** A `quick` run is too short for its claims to mean much, and shows that everything works. */
  jobs(seeds: readonly number[], quick: boolean, frames?: readonly string[]): Job[];
  /** If it can run on a user's pictures: checks those that `--frames` names, and gives them as `jobs` takes them. */
  findFrames?(paths: readonly string[]): Promise<string[]>;
  /** `progress` takes the share of the job that is done. */
  run(job: Job, progress: (share: number) => void): Promise<Result>;
  conclude(runs: readonly (Job & Result)[]): Promise<Findings>;
}
