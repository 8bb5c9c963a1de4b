/** One thing wrong with what a user gave us, and where it stands. */
export interface Problem {
  readonly file?: string;
  readonly line?: number;
  /** The key or column concerned, such as `agents.floor.rate_hz`. */
  readonly key?: string;
  readonly message: string;
}

/** Formats a problem as `file:line: key: message`, the form that editors can jump to. */
export function describeProblem({ file, line, key, message }: Problem): string {
  const place = file === undefined || line === undefined ? file : `${file}:${line}`;
  return [place, key, message].filter(Boolean).join(": ");
}

/** A file, flag or command is wrong, and its author can mend it. The command line exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[]) {
    const list = typeof problems === "string" ? [{ message: problems }] : [problems].flat();
    super(list.map(describeProblem).join("\n"));
    this.problems = list;
  }
}

/** The input was sound but the work could not be done, for a reason that the message gives in full. Exits with 1. */
export class Failure extends Error {
  override readonly name: string = "Failure";
}

/** A user's own code has gone wrong as it ran. Its agent is started again, and a command that it ends exits with 2. */
export class UserCodeError extends Failure {
  override readonly name = "UserCodeError";

  constructor(readonly problem: Problem & { readonly file: string }) {
    super(describeProblem(problem));
  }
}

/** `user_module.ts` loads a user's files with this after their addresses, followed by a number. */
export const USER_CODE_MARK = "?load=";

/** The innermost line of a user's code that an error has come through. */
export function placeInUserCode(error: unknown): { file: string; line: number } | undefined {
  if (!(error instanceof Error)) return undefined;
  const [, path, line] = /file:\/\/([^\s?]+)\?load=\d+:(\d+)/.exec(`${error.stack}`) ?? [];
  return path === undefined ? undefined : { file: decodeURIComponent(path), line: Number(line) };
}

/**
 * Makes an unexpected error the user's if it has come through their code, or else if `file`, which is theirs, was
 * running. Any other error is returned as it is.
 */
export function blameUserCode(error: unknown, file?: string): unknown {
  if (error instanceof InputError || error instanceof Failure) return error;
  const place = placeInUserCode(error) ?? (file === undefined ? undefined : { file });
  return place ? new UserCodeError({ ...place, message: causeOf(error) }) : error;
}

/** Why what a later release wrote is not touched. It follows the file's name. */
export function newerVersion(found: number, known: number): string {
  return `has format version ${found}, and this release reads up to ${known}; upgrade Innervate`;
}

/** Whether an error was worded by `newerVersion`. Its words are all that crosses from a Worker. */
export function isOfNewerVersion({ message }: Error): boolean {
  return /has format version \d+, and this release reads up to/.test(message);
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
  EIO: "input/output error",
  ECONNREFUSED: "connection refused",
  ECONNRESET: "connection reset",
  ENETUNREACH: "this machine has no route to that network",
  EADDRINUSE: "the port is in use",
  EADDRNOTAVAIL: "this machine has no such address",
};

/** The system's error code, such as `ENOENT`, if the error has one. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Why something failed, in words for a person. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[codeOf(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

/** For a log. An unexpected error is a bug, and whoever mends it will want the stack. */
export function explained(thrown: unknown): string {
  const error = blameUserCode(thrown);
  const isExpected = error instanceof InputError || error instanceof Failure;
  return !isExpected && error instanceof Error && error.stack || causeOf(error);
}

/** Quotes a user's text for a message: on one line, short, and unable to steer a terminal. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text));
}

/** Replaces control characters other than line feeds and tabs, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
