import { InputError, quote } from "../../core/errors.ts";

export const HEBBIAN = {
  NONE: { learning: 0 },
  BOTH: { learning: 1 },
  "+HEBBIAN": { learning: 1, only: "potentiation" },
  "-HEBBIAN": { learning: 1, only: "depression" },
} as const;

/** The words that follow each verb. Those in brackets may be left out. */
const FORMS = {
  SETHEBBIAN: `SYNAPSES ${Object.keys(HEBBIAN).join("|")}`,
  REWARD: "SYNAPSES NUMBER",
  SETWEIGHT: "SYNAPSES NUMBER",
  SCALEWEIGHT: "SYNAPSES NUMBER",
  ADDSTIM: "STRING CONNECTION NUMBER [NUMBER]",
  SAVE: "NAME",
  LOAD: "NAME",
  STOP: "",
  START: "",
  RELOAD: "",
  KEY: "KEY",
  GRADE: "NUMBER",
} as const;

export interface Control {
  readonly verb: keyof typeof FORMS;
  readonly words: readonly string[];
}

export const isNumeral = (word: string): boolean => /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?$/i.test(word);

/** The statements of a string that starts with a verb, or undefined for any other. Throws an `InputError` if one is wrong. */
export function controlsOf(text: string): Control[] | undefined {
  if (!Object.hasOwn(FORMS, text.split(/[\s;]/, 1)[0])) return undefined;
  // A key can be anything, even a semicolon.
  if (/^KEY\s+\S/.test(text)) return [{ verb: "KEY", words: [text.slice(4).trim().replace(/(?<=.);$/, "")] }];
  return text.split(";").map((statement) => statement.trim()).filter(Boolean).map((statement) => {
    const [verb, ...words] = statement.split(/\s+/) as [Control["verb"], ...string[]];
    if (!Object.hasOwn(FORMS, verb)) {
      throw new InputError(`${quote(verb)} is not one of ${Object.keys(FORMS).join(", ")}`);
    }
    const slots = FORMS[verb].split(" ").filter(Boolean);
    const fits = (slot: string, word: string | undefined): boolean =>
      word === undefined
        ? slot.startsWith("[")
        : slot.includes("NUMBER")
        ? isNumeral(word)
        : !slot.includes("|") || slot.split("|").includes(word);
    if (words.length > slots.length || !slots.every((slot, i) => fits(slot, words[i]))) {
      throw new InputError(`${quote(statement)} must be: ${verb} ${FORMS[verb]}`.trim());
    }
    return { verb, words };
  });
}
