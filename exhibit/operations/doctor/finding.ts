/** The outcome of one of `doctor`'s checks. A `warning` is worth a look, and a `failure` stops some part of the show. */
export interface Finding {
  readonly check: string;
  readonly verdict: "ok" | "warning" | "failure";
  readonly detail: string;
}
