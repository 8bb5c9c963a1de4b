import { resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { importDefault } from "../../../core/user_module.ts";
import type { AnyKind, SiteAgent } from "../site.ts";
import { Definition } from "./definitions.ts";

/** A kind of agent from a user's file. Its `kind` is the path as the site file has it, which no built-in one can be. */
export interface OwnKind extends AnyKind, Pick<Definition, "twin"> {
  /** Absolute. */
  readonly file: string;
}

export async function loadOwnKind(name: string, folder: string): Promise<OwnKind> {
  const file = resolve(folder, name);
  const exported = await importDefault(file);
  if (!(exported instanceof Definition)) {
    throw new InputError({
      file,
      message: 'must export by default an agent(), behaviour() or device() from "innervate"',
    });
  }
  return { ...exported.parts, kind: name, description: "", file, twin: exported.twin };
}

export function isOwn(agent: SiteAgent): agent is SiteAgent & { kind: OwnKind } {
  return "file" in agent.kind;
}
