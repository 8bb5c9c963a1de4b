import assert from "node:assert/strict";
import { join } from "node:path";
import ts from "typescript";
import * as library from "../../mod.ts";
import { ROOT, testWith } from "../needs.ts";
import { launch } from "../support/cli.ts";

/** Their examples need a GPU, or Mesa's software driver. */
const ON_GPU = ["DacBatch", "GpuNeurotrophicMap"];

function parse(file: string) {
  return ts.createSourceFile(file, Deno.readTextFileSync(join(ROOT, file)), ts.ScriptTarget.Latest, true);
}

function docCommentOf(name: string, file: string) {
  const declaration = parse(file).statements.find((statement) => {
    const named = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
    return ts.getNameOfDeclaration(named as ts.Declaration)?.getText() === name;
  });
  assert.ok(declaration, `${file} does not declare ${name}`);
  return declaration.getFullText().slice(0, declaration.getLeadingTriviaWidth()).match(/\/\*\*[^]*\*\//)?.[0] ?? "";
}

/** What mod.ts exports from the project's own files. */
const EXPORTS = parse("mod.ts").statements.filter(ts.isExportDeclaration).flatMap((statement) => {
  const file = (statement.moduleSpecifier as ts.StringLiteral).text;
  if (!file.startsWith(".")) return [];
  return (statement.exportClause as ts.NamedExports).elements.map(({ name, propertyName = name }) => (
    { name: name.text, file, comment: docCommentOf(propertyName.text, file), isValue: name.text in library }
  ));
});

async function runExamples(exports: typeof EXPORTS) {
  const files = new Set(exports.filter(({ isValue }) => isValue).map(({ file }) => file));
  const args = ["test", "--doc", "--allow-all", "--no-check", ...files];
  const { code, stdout, stderr } = await launch(Deno.execPath(), args, { cwd: ROOT, env: { NO_COLOR: "1" } }).done;
  assert.equal(code, 0, stdout + stderr);
  assert.ok(Number(/(\d+) passed/.exec(stdout)?.[1]) >= files.size, stdout);
}

Deno.test("all that mod.ts exports has a doc comment, and every value has an example that asserts something", () => {
  assert.equal(
    EXPORTS.filter(({ isValue }) => isValue).length,
    Object.keys(library).filter((name) => name !== "z").length,
  );
  for (const { name, comment, isValue } of EXPORTS) {
    assert.notEqual(comment, "", `${name} has no doc comment`);
    if (!isValue) continue;
    assert.match(comment, /```ts\n[^]*from "innervate"[^]*\bassert\.\w+\([^]*```/, `${name} has no example`);
  }
});

Deno.test("the examples in the doc comments run", async () => {
  await runExamples(EXPORTS.filter(({ name }) => !ON_GPU.includes(name)));
});

testWith(["vulkan"], "the examples in the doc comments run on the GPU", async () => {
  await runExamples(EXPORTS.filter(({ name }) => ON_GPU.includes(name)));
});
