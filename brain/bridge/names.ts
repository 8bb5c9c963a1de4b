import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";

/** What a network is made of. */
export interface Parts {
  readonly populations: readonly string[];
  readonly projections: readonly string[];
}

/**
 * Finds the parts of a network that the thesis's connections mean. `from_childbot_VC1` is the population `vc1`, and `syn_EE` is
 * the projection `syn-ee` or else all whose names begin so. Both throw an `InputError`.
 */
export class Names {
  constructor(private readonly parts: Parts, private readonly aliases: Readonly<Record<string, string>>) {}

  population(connection: string): string {
    const { populations } = this.parts;
    return this.#endings(connection).find((name) => populations.includes(name)) ??
      this.#refuse("population", connection, populations);
  }

  projections(connection: string): string[] {
    const { projections } = this.parts;
    const found = this.#endings(connection).map((name) =>
      projections.includes(name) ? [name] : projections.filter((each) => each.startsWith(`${name}-`))
    );
    return found.find(({ length }) => length > 0) ?? this.#refuse("projection", connection, projections);
  }

  #endings(connection: string): string[] {
    const words = (Object.hasOwn(this.aliases, connection) ? this.aliases[connection] : connection).toLowerCase().split(
      "_",
      20,
    );
    return words.map((_, i) => words.slice(i).join("-"));
  }

  #refuse(what: string, connection: string, known: readonly string[]): never {
    const hint = suggestion(this.#endings(connection).at(-1)!, known);
    throw new InputError(`the network has no ${what} for ${quote(connection)}${hint}`);
  }
}
