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

export default {
  name: "plain",
  rules: {
    "no-tuple-declaration": tupleDeclaration,
    "no-spread-literal": spreadLiteral,
    "no-joined-assertion": joinedAssertion,
  },
};
