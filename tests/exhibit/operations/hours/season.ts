import { PYTHON } from "../../../needs.ts";
import { launch } from "../../../support/cli.ts";

/** 159 days, as Ada had, in which the clocks go back and forward while it is open. */
export const SEASON = {
  season: { first: "2026-10-23", last: "2027-03-30" },
  weekly: { "tue-fri": "10:00-18:00", sat: ["09:30-20:00", "21:00-04:00"], sun: "11:00-17:00" },
  holidays: { "12-24..12-26": "Christmas", "01-01": "New Year", "2027-03-26": "Good Friday" },
  exceptions: { "2026-12-28": "12:00-16:00", "12-31": "18:00-02:00" },
};

/** When it opens and closes, by Python and the system's time zone data. */
export async function expectedOpenings(time_zone: string): Promise<[from_ms: number, to_ms: number][]> {
  return (await launch(PYTHON, [`${import.meta.dirname}/season.py`, time_zone]).done).json();
}
