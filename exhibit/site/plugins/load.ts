import { resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { importDefault } from "../../../core/user_module.ts";
import type { Component } from "../../components/component.ts";
import type { AnyKind } from "../site.ts";
import { Definition } from "./definitions.ts";
import { catchStrayErrors } from "./stray_errors.ts";

/** A kind of agent from a user's file. Its `kind` is the path as the site file has it, which no built-in one can be. */
export interface PluginKind extends AnyKind {
  readonly component: Component;
}

export async function loadPlugin(name: string, folder: string): Promise<PluginKind> {
  const file = resolve(folder, name);
  const exported = await importDefault(file);
  if (!(exported instanceof Definition)) {
    const message = 'must export by default an agent(), behaviour() or device() from "innervate"';
    throw new InputError({ file, message });
  }
  const { component } = exported;
  const kind = await component.agent();
  return {
    ...kind,
    kind: name,
    component,
    file,
    sources: () => [name],
    start(config, context) {
      catchStrayErrors(file, context);
      return kind.start(config, context);
    },
  };
}

/** The components that a site brings in files of its own. */
export function pluginsOf({ agents }: { agents: readonly { kind: AnyKind | PluginKind }[] }): Component[] {
  return [...new Set(agents.flatMap(({ kind }) => "component" in kind ? kind.component : []))];
}
