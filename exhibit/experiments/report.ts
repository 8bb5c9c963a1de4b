import { html } from "hono/html";
import { page, section } from "../recording/report/page.ts";
import type { Findings } from "./experiment.ts";

/** One page that needs no other file. `command` repeats the run. */
export function reportPage(title: string, command: string, { claims, figures, method }: Findings): string {
  const rows = claims.map(({ claim, paper, measured, holds }) => {
    const verdict = holds ? "holds" : "fails";
    return html`
      <tr>
        <td>${claim}</td>
        <td>${paper}</td>
        <td>${measured}</td>
        <td class="${verdict}">${verdict}</td>
      </tr>
    `;
  });
  return page(
    title,
    html`
      <p><code>${command}</code></p>
      <table><tr><th>Claim</th><th>Published</th><th>Measured</th><th></th></tr>${rows}</table>
      <h2>Method</h2><p>${method}</p>
      ${figures.map(section)}
    `,
  );
}
