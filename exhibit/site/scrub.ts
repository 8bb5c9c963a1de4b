// A site file as it may be shown to others: in a recording, a support bundle or a dry run.
import { parseDocument, visit } from "yaml";
import { redacted } from "../../core/redaction.ts";
import { addressWithoutSecrets, withoutSecrets } from "../../edge/video/addresses.ts";

/** The YAML with every camera's address cut down to its host, also in comments. It still parses, and keeps its layout. */
export function scrubbedYaml(text: string): string {
  const pieces: string[] = [];
  let done = 0;
  visit(parseDocument(text), {
    Scalar(_key, { value, range }) {
      if (typeof value !== "string" || !value.includes("://") || !range) return;
      const [start, end] = range;
      const written = text.slice(start, end);
      const scrubbed = withoutSecrets(addressWithoutSecrets(value));
      pieces.push(scrubbedComments(text.slice(done, start)));
      pieces.push(scrubbed === value ? written : JSON.stringify(scrubbed) + /\s*$/.exec(written)![0]);
      done = end;
    },
  });
  return redacted(pieces.join("") + scrubbedComments(text.slice(done)));
}

/** The `KEY=VALUE` of a `--set`, with any secret blanked. */
export function scrubbedOverride(assignment: string): string {
  const valueAt = assignment.indexOf("=") + 1;
  return assignment.slice(0, valueAt) + scrubbedYaml(assignment.slice(valueAt));
}

/** In a line that has been commented out, nothing says where an address ends, so the rest of the line goes with it. */
function scrubbedComments(text: string): string {
  return text.replace(/\b\w+:\/\/.*/g, (rest) => addressWithoutSecrets(rest));
}
