// The project's own lint rules. Each refuses a way of writing that saves a line and costs the reader a minute.

function isArrayOfItems(node) {
  return node?.type === "ArrayExpression" && node.elements.every((element) => element?.type !== "SpreadElement");
}

function rule(message, visitors) {
  return { create: (context) => visitors((node) => context.report({ node, message })) };
}

const tupleDeclaration = rule("Declare each variable in a statement of its own.", (report) => ({
  VariableDeclarator(node) {
    if (node.id.type === "ArrayPattern" && isArrayOfItems(node.init)) report(node);
  },
}));

const spreadLiteral = rule("Write the keys or items in place, and let the formatter wrap them.", (report) => ({
  "ObjectExpression > SpreadElement > ObjectExpression": report,
  "ArrayExpression > SpreadElement > ArrayExpression": report,
}));

const joinedAssertion = rule("Assert each half by itself, so that a failure says which one.", (report) => ({
  CallExpression({ callee, arguments: [condition] }) {
    const isAssertion = callee.name === "assert" || (callee.object?.name === "assert" && callee.property.name === "ok");
    if (isAssertion && condition?.type === "LogicalExpression" && condition.operator === "&&") report(condition);
  },
}));

/** Whether a node is the first or the last part of a `for` loop's head, or one of several that commas join there. */
function isInForHead(node) {
  const { parent } = node;
  if (parent.type === "SequenceExpression") return isInForHead(parent);
  return parent.type === "ForStatement" && parent.test?.range[0] !== node.range[0];
}

const hiddenAssignment = rule("Assign in a statement of its own, and then use the value.", (report) => ({
  AssignmentExpression(node) {
    const standsAlone = ["ExpressionStatement", "ArrowFunctionExpression"].includes(node.parent.type);
    if (!standsAlone && !isInForHead(node)) report(node);
  },
}));

const commaExpression = rule("Write one statement for each step.", (report) => ({
  SequenceExpression(node) {
    if (!isInForHead(node)) report(node);
  },
}));

/** The rule, for the product's code only. */
function outsideTests({ create }) {
  return { create: (context) => context.filename.startsWith(import.meta.dirname) ? {} : create(context) };
}

export default {
  name: "plain",
  rules: {
    "no-tuple-declaration": tupleDeclaration,
    "no-spread-literal": spreadLiteral,
    "no-joined-assertion": joinedAssertion,
    "no-hidden-assignment": outsideTests(hiddenAssignment),
    "no-comma-expression": outsideTests(commaExpression),
  },
};
