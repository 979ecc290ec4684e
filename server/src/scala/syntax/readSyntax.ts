import { withBalancedBrackets } from './brackets';
import { inPieces } from './chains';
import { blankScalaCommentsAndStrings } from './comments';
import { childOf, extentOf, fieldOf, fieldsOf, textOf } from './grammarNodes';
import { forGrammar } from './layout';
import { associate } from './operators';
import { IGNORED, readPattern, together, typePathsOf } from './readPatterns';
import {
  unread,
  type Block,
  type Case,
  type Expression,
  type Extent,
  type Lambda,
  type Name,
  type Parameter,
  type Parent,
  type Pattern,
  type Template,
} from './tree';
import {
  DEEPEST_SYNTAX,
  LONGEST_PARSE_SECONDS,
  TOO_DEEP,
  type GrammarNode,
  type ParseTree,
} from './treeSitter';

const PLACEHOLDER = '_';
/** Of what nests to the right without brackets: `a :: b :: …`, and the parts of a `for`. */
const LONGEST_RIGHT_CHAIN = 200;
const NESTED_TOO_DEEP = `is nested deeper than the limit of ${DEEPEST_SYNTAX} levels`;
const TOO_MANY_PARTS = `has a list or a loop of more than the limit of ${LONGEST_RIGHT_CHAIN} parts`;

/** The statements of a text. What does not parse is left out. */
export function readScala(text: string, parse: ParseTree): Expression[] {
  const code = forGrammar(withBalancedBrackets(blankScalaCommentsAndStrings(text)));
  const tree = parse(code);
  if (tree) return new Reader(text).statements(tree.children);
  return [unread(text, `takes more than the limit of ${LONGEST_PARSE_SECONDS} seconds to parse`)];
}
/** Turns the grammar's tree into ours. */
class Reader {
  /** How many `_` wait for the argument that they make a function of. */
  private placeholders = 0;

  constructor(private readonly text: string) {}

  statements(nodes: readonly GrammarNode[]): Expression[] {
    return nodes.flatMap((node) =>
      node.type === 'ERROR' || node.type === 'indented_block'
        ? this.statements(node.children)
        : [this.closed(node)],
    );
  }

  /** A whole argument or statement, which is a function if it has a `_` in it. */
  private closed(node: GrammarNode): Expression {
    if (node.type === 'wildcard') return this.expression(node);
    const outer = this.placeholders;
    this.placeholders = 0;
    const body = this.expression(node);
    const items = Array.from({ length: this.placeholders }, (_, index): Pattern => {
      return { kind: 'binding', name: PLACEHOLDER + index, at: node.start };
    });
    this.placeholders = outer;
    return items.length === 0 ? body : lambda(body, [{ pattern: together(items), body }]);
  }

  private field(node: GrammarNode, name: string): Expression {
    const child = fieldOf(node, name);
    return child ? this.expression(child) : { kind: 'literal', ...extentOf(node) };
  }

  private expression(node: GrammarNode): Expression {
    const { children } = node;
    const extent = extentOf(node);
    switch (node.type) {
      case 'identifier':
      case 'operator_identifier':
      case 'boolean_literal':
        return this.name(node);
      case 'wildcard':
        return { kind: 'name', ...extent, name: PLACEHOLDER + this.placeholders++ };
      case 'integer_literal':
        return { kind: 'literal', ...extent, number: textOf(this.text, node) };
      case 'string':
      case 'interpolated_string_expression':
        return this.string(node);
      case TOO_DEEP:
        return { kind: 'unread', ...extent, reason: NESTED_TOO_DEEP };
      case 'field_expression':
      case 'call_expression':
        return this.chain(node);
      case 'postfix_expression':
        return this.select(
          node,
          children[0] ? this.expression(children[0]) : { kind: 'literal', ...extent },
          children[1],
        );
      case 'prefix_expression': {
        const name = `unary_${this.text[node.start]}`;
        return { kind: 'select', ...extent, name, target: this.first(node) };
      }
      case 'infix_expression':
        return this.infix(node);
      case 'generic_function':
      case 'ascription_expression':
      case 'parenthesized_expression':
      case 'return_expression':
      case 'try_expression':
        return this.first(node);
      case 'tuple_expression':
        return { kind: 'tuple', ...extent, items: children.map((item) => this.expression(item)) };
      case 'block':
      case 'indented_block':
      case 'colon_argument':
        return this.block(node);
      case 'case_block':
      case 'indented_cases':
        return lambda(extent, this.cases(node));
      case 'lambda_expression':
        return this.block({ ...node, children: [node] });
      case 'if_expression':
        return {
          kind: 'if',
          ...extent,
          subject: this.field(node, 'condition'),
          cases: [...fieldsOf(node, 'consequence'), ...fieldsOf(node, 'alternative')].map(
            (branch) => ({ pattern: IGNORED, body: this.expression(branch) }),
          ),
        };
      case 'match_expression': {
        const cases = this.cases(fieldOf(node, 'body') ?? node);
        return { kind: 'match', ...extent, subject: this.field(node, 'value'), cases };
      }
      case 'for_expression':
        return this.loop(node, childOf(node, 'enumerators')?.children ?? []);
      case 'while_expression':
      case 'do_while_expression': {
        const turn = { pattern: IGNORED, body: this.field(node, 'body') };
        return method({ kind: 'literal', ...extent }, 'foreach', lambda(extent, [turn]));
      }
      case 'instance_expression':
        return { kind: 'new', ...extent, template: this.template(node, node) };
      case 'assignment_expression': {
        const [target, value] = ['left', 'right'].map((name) => this.field(node, name));
        return { kind: 'assignment', ...extent, target, value };
      }
      default:
        return this.definition(node);
    }
  }

  private definition(node: GrammarNode): Expression {
    const extent = extentOf(node, fieldOf(node, 'name')?.start);
    switch (node.type) {
      case 'val_definition':
      case 'var_definition': {
        const [pattern, value] = [fieldOf(node, 'pattern'), fieldOf(node, 'value')];
        const several = pattern?.type === 'identifiers' ? pattern.children : [pattern];
        return {
          kind: 'val',
          ...extent,
          patterns: several.map((one) => readPattern(this.text, one)),
          value: value && this.closed(value),
          isLazy: /\blazy\b/.test(textOf(this.text, childOf(node, 'modifiers'))),
        };
      }
      case 'function_definition': {
        const body = fieldOf(node, 'body');
        return {
          kind: 'def',
          ...extent,
          name: textOf(this.text, fieldOf(node, 'name')),
          parameterLists: this.parameterLists(node, 'parameters'),
          body: body && this.closed(body),
        };
      }
      case 'class_definition':
      case 'trait_definition':
      case 'object_definition':
      case 'package_object':
        return this.template(node, fieldOf(node, 'extend'));
      case 'import_declaration': {
        const [first, ...rest] = fieldsOf(node, 'path').map((step) => this.name(step));
        if (!first || !childOf(node, 'namespace_wildcard')) break;
        const from = rest.reduce<Expression>(
          (target, step) => ({ ...step, kind: 'select', target }),
          first,
        );
        return { kind: 'import', ...extent, from: inPieces(from) };
      }
    }
    return { kind: 'literal', ...extent };
  }

  private name(node: GrammarNode): Name {
    return { kind: 'name', ...extentOf(node), name: textOf(this.text, node) };
  }

  /** SpinalHDL's `U"0101"` is `U("0101")`. */
  private string(node: GrammarNode): Expression {
    const [extent, text] = [extentOf(node), textOf(this.text, node)];
    const literal = {
      kind: 'literal',
      ...extent,
      string: text.replace(/^\w*"+|"+$/g, ''),
    } as const;
    if (!/^[UBSM]"/.test(text)) return literal;
    return {
      kind: 'call',
      ...extent,
      callee: { kind: 'name', ...extent, name: text[0] },
      args: [literal],
    };
  }

  private first(node: GrammarNode): Expression {
    const [child] = node.children;
    if (!child) return { kind: 'literal', ...extentOf(node) };
    const inner =
      node.type === 'parenthesized_expression' ? this.closed(child) : this.expression(child);
    return { ...inner, start: node.start, end: node.end };
  }

  /** `a.b(c).d`, which may be thousands long. */
  private chain(last: GrammarNode): Expression {
    const links: GrammarNode[] = [];
    let head: GrammarNode | undefined = last;
    while (head?.type === 'field_expression' || head?.type === 'call_expression') {
      links.push(head);
      head = fieldOf(head, head.type === 'call_expression' ? 'function' : 'value');
    }
    const whole = links.reduceRight<Expression>(
      (left, link) =>
        link.type === 'call_expression'
          ? this.call(link, left)
          : this.select(link, left, fieldOf(link, 'field')),
      head ? this.expression(head) : { kind: 'literal', ...extentOf(last) },
    );
    return inPieces(whole);
  }

  private select(node: GrammarNode, target: Expression, member?: GrammarNode): Expression {
    if (!member) return { kind: 'literal', ...extentOf(node) };
    const name = textOf(this.text, member);
    return {
      ...extentOf(node, member.start),
      kind: 'select',
      target,
      name,
    };
  }

  private call(node: GrammarNode, callee: Expression): Expression {
    const list = fieldOf(node, 'arguments') ?? node;
    const args = list.type === 'arguments' ? list.children : list === node ? [] : [list];
    return {
      ...extentOf(node, list.start),
      kind: 'call',
      callee,
      args: args.map((argument) => this.closed(argument)),
    };
  }

  private infix(node: GrammarNode): Expression {
    const chain: GrammarNode[] = [];
    let leftmost: GrammarNode | undefined = node;
    for (; leftmost?.type === 'infix_expression'; leftmost = fieldOf(leftmost, 'left'))
      chain.push(leftmost);
    chain.reverse();
    const operators = chain.map((link) => this.name(fieldOf(link, 'operator') ?? link));
    if (operators.filter(({ name }) => name.endsWith(':')).length > LONGEST_RIGHT_CHAIN)
      return { kind: 'unread', ...extentOf(node), reason: TOO_MANY_PARTS };
    return associate(
      [this.field(chain[0], 'left'), ...chain.map((link) => this.field(link, 'right'))],
      operators,
    );
  }

  /** In `{ x => a; b }` the function's body runs to the end of the block. */
  private block(node: GrammarNode): Expression {
    const [first, ...rest] = node.children;
    const blockOf = (nodes: GrammarNode[]): Block => {
      return { kind: 'block', ...extentOf(node), statements: this.statements(nodes) };
    };
    const isLambda = first?.type === 'lambda_expression';
    if (!isLambda && first?.field !== 'lambda_start') return blockOf(node.children);
    const [parameters, ...body] = isLambda ? [...first.children, ...rest] : node.children;
    return lambda(extentOf(node), [
      { pattern: readPattern(this.text, parameters), body: blockOf(body) },
    ]);
  }

  private cases({ children }: GrammarNode): Case[] {
    return children
      .filter(({ type }) => type === 'case_clause')
      .map((clause) => ({
        pattern: readPattern(this.text, fieldOf(clause, 'pattern')),
        body: this.block({ ...clause, children: fieldsOf(clause, 'body') }),
      }));
  }

  private loop(node: GrammarNode, [enumerator, ...later]: readonly GrammarNode[]): Expression {
    if (!enumerator) return this.field(node, 'body');
    if (later.length > LONGEST_RIGHT_CHAIN)
      return { kind: 'unread', ...extentOf(node), reason: TOO_MANY_PARTS };
    const [bound, source] = enumerator.children;
    if (!source || bound.type === 'guard') return this.loop(node, later);
    const extent = extentOf(node);
    const [pattern, value] = [readPattern(this.text, bound), this.expression(source)];
    const body = this.loop(node, later);
    if (this.text.slice(bound.end, source.start).includes('=')) {
      const val = { ...extentOf(enumerator), patterns: [pattern], value, isLazy: false };
      return { kind: 'block', ...extent, statements: [{ ...val, kind: 'val' }, body] };
    }
    const goesOn = later.some(({ start, end }) => this.text.slice(start, end).includes('<-'));
    return method(value, goesOn ? 'flatMap' : 'map', lambda(extent, [{ pattern, body }]));
  }

  private template(node: GrammarNode, heritage?: GrammarNode): Template {
    const name = fieldOf(node, 'name');
    const members = childOf(node, 'template_body')?.children;
    const listed = heritage?.children ?? [];
    const args = listed.flatMap((list) => (list.type === 'arguments' ? list.children : []));
    return {
      ...extentOf(node, name?.start),
      kind: /object/.test(node.type) ? 'object' : 'class',
      name: textOf(this.text, name),
      parameters: this.parameterLists(node, 'class_parameters').flat(),
      parents: listed
        .flatMap((type) => typePathsOf(this.text, type))
        .map((path, index): Parent => ({
          path,
          args: index === 0 ? args.map((argument) => this.closed(argument)) : [],
        })),
      body: members && this.statements(members),
    };
  }

  private parameterLists(node: GrammarNode, type: string): Parameter[][] {
    return node.children
      .filter(
        (list) => list.type === type && !/^\(\s*(?:implicit|using)\b/.test(textOf(this.text, list)),
      )
      .map(({ children }) =>
        children.map((parameter) => {
          const [declared, fallback] = [
            fieldOf(parameter, 'type'),
            fieldOf(parameter, 'default_value'),
          ];
          return {
            name: textOf(this.text, fieldOf(parameter, 'name')),
            type: typePathsOf(this.text, declared)[0],
            fallback: fallback && this.closed(fallback),
            isByName: declared?.type === 'lazy_parameter_type',
            isRepeated: declared?.type === 'repeated_parameter_type',
          };
        }),
      );
  }
}

function lambda({ start, end }: Extent, cases: readonly Case[]): Lambda {
  return { start, end, at: start, kind: 'lambda', cases };
}

function method(target: Expression, name: string, argument: Lambda): Expression {
  const { start, end, at } = argument;
  const callee = { start, end: target.end, at, kind: 'select' as const, target, name };
  return { start, end, at, kind: 'call', callee, args: [argument] };
}
