import { html } from "hono/html";
import { capitalised, figure, span } from "../../console/page/wording.ts";
import { localTime } from "../../operations/hours/calendar.ts";
import type { Recording, Span } from "../recording.ts";
import { claps } from "./claps.ts";
import { learning } from "./learning.ts";
import { levels } from "./levels.ts";
import { occupancy } from "./occupancy.ts";
import { page, section } from "./page.ts";
import { Survey } from "./survey.ts";
import { upkeep } from "./upkeep.ts";
import { visitors } from "./visitors.ts";

const SUBJECTS = [visitors, levels, occupancy, claps, learning, upkeep];

/** One HTML page about a recording, and its main numbers. It reads the recording once, a chunk at a time. */
export function reportOn(
  recording: Recording,
  limits: Required<Span>,
  progress: (share: number) => void,
): { page: string; facts: object } {
  const survey = new Survey(recording, limits);
  const conclusions = SUBJECTS.map((subject) => subject(survey));
  survey.run(progress);
  const findings = conclusions.map((conclude) => conclude());
  const { about: { site, time_zone }, parts, damage } = recording;
  const { messages, malformed } = survey;
  const recorded_s = Math.round(survey.recorded_s);
  const notes = [
    ...parts.some(({ about }) => about.seed !== undefined)
      ? ["This is from a run in virtual time, not from the room."]
      : [],
    ...malformed > 0 ? [`Messages left out, since they did not fit their topics: ${figure(malformed)}.`] : [],
    ...Array.from(damage, (problem) => `${problem}.`),
  ];
  const [from, to] = [limits.from_ms, limits.to_ms].map((at_ms) => localTime(at_ms, time_zone));
  return {
    facts: Object.assign({ site, recorded_s, messages }, ...findings.map(({ facts }) => facts)),
    page: page(
      capitalised(site),
      html`<p>${from} to ${to}, ${time_zone} time. ${span(recorded_s)} was recorded, in ${figure(messages)} messages. ${
        notes.join(" ")
      }</p>
        ${findings.flatMap(({ figures }) => figures.map(section))}`,
    ),
  };
}
