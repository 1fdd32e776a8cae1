// Generated from the node types by scripts/generate-walker.mjs. Do not edit.
import type { Node } from './index';

function pushAll(nodes: readonly Node[], stack: Node[]): void {
  for (let index = nodes.length - 1; index >= 0; index--) stack.push(nodes[index]);
}

/** Pushes the children of a node, last first. */
export function pushChildren(node: Node, stack: Node[]): void {
  switch (node.kind) {
    case 'action':
      pushAll(node.args, stack);
      if (node.type) stack.push(node.type);
      break;
    case 'apply':
      pushAll(node.args, stack);
      stack.push(node.target);
      break;
    case 'arithmeticIf':
      pushAll(node.labels, stack);
      stack.push(node.value);
      break;
    case 'assign':
      stack.push(node.variable);
      stack.push(node.label);
      break;
    case 'assignedGoto':
      pushAll(node.labels, stack);
      stack.push(node.variable);
      break;
    case 'assignment':
    case 'pointerAssignment':
      stack.push(node.value);
      stack.push(node.target);
      break;
    case 'associate':
    case 'block':
    case 'changeTeam':
    case 'critical':
    case 'selectCase':
    case 'selectRank':
    case 'selectType':
      pushAll(node.associations, stack);
      if (node.construct) stack.push(node.construct);
      break;
    case 'association':
      stack.push(node.selector);
      if (node.name) stack.push(node.name);
      break;
    case 'attribute':
      if (node.bounds) stack.push(node.bounds);
      break;
    case 'attributeStatement':
      pushAll(node.generics, stack);
      pushAll(node.blocks, stack);
      pushAll(node.entities, stack);
      stack.push(node.attribute);
      break;
    case 'binary':
      stack.push(node.right);
      stack.push(node.left);
      break;
    case 'binding':
      pushAll(node.names, stack);
      if (node.generic) stack.push(node.generic);
      break;
    case 'blockData':
    case 'module':
    case 'program':
    case 'submodule':
      pushAll(node.parents, stack);
      if (node.name) stack.push(node.name);
      break;
    case 'bounds':
      pushAll(node.items, stack);
      break;
    case 'call':
      pushAll(node.args, stack);
      pushAll(node.launch, stack);
      stack.push(node.target);
      break;
    case 'case':
      if (node.type) stack.push(node.type);
      pushAll(node.values, stack);
      if (node.construct) stack.push(node.construct);
      break;
    case 'clause':
      pushAll(node.blocks, stack);
      pushAll(node.items, stack);
      break;
    case 'coindex':
      pushAll(node.args, stack);
      stack.push(node.target);
      break;
    case 'common':
    case 'namelist':
      pushAll(node.groups, stack);
      break;
    case 'complex':
      stack.push(node.imaginary);
      stack.push(node.real);
      break;
    case 'component':
      stack.push(node.field);
      stack.push(node.target);
      break;
    case 'computedGoto':
      stack.push(node.selector);
      pushAll(node.labels, stack);
      break;
    case 'concurrent':
      pushAll(node.locality, stack);
      if (node.mask) stack.push(node.mask);
      pushAll(node.controls, stack);
      if (node.type) stack.push(node.type);
      break;
    case 'constructor':
      pushAll(node.items, stack);
      if (node.type) stack.push(node.type);
      break;
    case 'crayPair':
      stack.push(node.pointee);
      stack.push(node.pointer);
      break;
    case 'crayPointer':
      pushAll(node.pairs, stack);
      break;
    case 'cycle':
    case 'exit':
      if (node.construct) stack.push(node.construct);
      break;
    case 'data':
      pushAll(node.sets, stack);
      break;
    case 'dataSet':
      pushAll(node.values, stack);
      pushAll(node.objects, stack);
      break;
    case 'dataValue':
      stack.push(node.value);
      if (node.repeat) stack.push(node.repeat);
      break;
    case 'declaration':
      pushAll(node.entities, stack);
      pushAll(node.attributes, stack);
      stack.push(node.type);
      break;
    case 'do':
      if (node.concurrent) stack.push(node.concurrent);
      if (node.condition) stack.push(node.condition);
      if (node.control) stack.push(node.control);
      if (node.label) stack.push(node.label);
      if (node.construct) stack.push(node.construct);
      break;
    case 'else':
    case 'elseWhere':
      if (node.condition) stack.push(node.condition);
      if (node.construct) stack.push(node.construct);
      break;
    case 'elseIf':
    case 'ifThen':
    case 'whereConstruct':
      stack.push(node.condition);
      if (node.construct) stack.push(node.construct);
      break;
    case 'end':
      if (node.name) stack.push(node.name);
      break;
    case 'entity':
      if (node.values) pushAll(node.values, stack);
      if (node.initializer) stack.push(node.initializer);
      if (node.star) stack.push(node.star);
      if (node.cobounds) stack.push(node.cobounds);
      if (node.bounds) stack.push(node.bounds);
      stack.push(node.name);
      break;
    case 'entry':
    case 'function':
    case 'subroutine':
      if (node.bind) stack.push(node.bind);
      if (node.result) stack.push(node.result);
      pushAll(node.dummies, stack);
      if (node.star) stack.push(node.star);
      stack.push(node.name);
      if (node.type) stack.push(node.type);
      pushAll(node.prefixes, stack);
      break;
    case 'equivalence':
      pushAll(node.sets, stack);
      break;
    case 'errorStop':
    case 'pause':
    case 'return':
    case 'stop':
      if (node.quiet) stack.push(node.quiet);
      if (node.value) stack.push(node.value);
      break;
    case 'forall':
      if (node.action) stack.push(node.action);
      stack.push(node.concurrent);
      if (node.construct) stack.push(node.construct);
      break;
    case 'format':
      pushAll(node.items, stack);
      break;
    case 'formatItem':
      if (node.value) stack.push(node.value);
      break;
    case 'goto':
      stack.push(node.label);
      break;
    case 'group':
      pushAll(node.entities, stack);
      if (node.name) stack.push(node.name);
      break;
    case 'if':
    case 'where':
      stack.push(node.action);
      stack.push(node.condition);
      break;
    case 'implicit':
      pushAll(node.rules, stack);
      break;
    case 'implicitRule':
      stack.push(node.type);
      break;
    case 'impliedDo':
      stack.push(node.control);
      pushAll(node.items, stack);
      break;
    case 'import':
      pushAll(node.names, stack);
      break;
    case 'integer':
      if (node.kindParameter) stack.push(node.kindParameter);
      break;
    case 'interface':
      if (node.generic) stack.push(node.generic);
      break;
    case 'io':
      pushAll(node.items, stack);
      pushAll(node.specifiers, stack);
      break;
    case 'keyword':
      stack.push(node.value);
      stack.push(node.keyword);
      break;
    case 'logical':
      if (node.kindParameter) stack.push(node.kindParameter);
      break;
    case 'loopControl':
      if (node.step) stack.push(node.step);
      stack.push(node.to);
      stack.push(node.from);
      stack.push(node.variable);
      break;
    case 'moduleProcedure':
      pushAll(node.names, stack);
      break;
    case 'parallelDirective':
      pushAll(node.clauses, stack);
      break;
    case 'parenthesised':
      stack.push(node.inner);
      break;
    case 'passedBy':
      stack.push(node.value);
      break;
    case 'range':
      if (node.stride) stack.push(node.stride);
      if (node.upper) stack.push(node.upper);
      if (node.lower) stack.push(node.lower);
      break;
    case 'real':
      if (node.kindParameter) stack.push(node.kindParameter);
      break;
    case 'specifier':
      if (node.value) stack.push(node.value);
      break;
    case 'starSize':
      stack.push(node.value);
      break;
    case 'string':
      if (node.kindParameter) stack.push(node.kindParameter);
      break;
    case 'structure':
    case 'typeDefinition':
      pushAll(node.attributes, stack);
      if (node.name) stack.push(node.name);
      break;
    case 'typeSpec':
      if (node.inner) stack.push(node.inner);
      if (node.lengthSelector) stack.push(node.lengthSelector);
      if (node.kindSelector) stack.push(node.kindSelector);
      if (node.star) stack.push(node.star);
      break;
    case 'unary':
      stack.push(node.operand);
      break;
    case 'use':
      pushAll(node.items, stack);
      stack.push(node.module);
      break;
    case 'useItem':
      if (node.remote) stack.push(node.remote);
      stack.push(node.local);
      break;
    default:
  }
}
