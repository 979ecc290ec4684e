import { withBranch, type Branch } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { operation } from '../../hdl/terms';
import type { Functions } from '../running/functions';
import {
  callable,
  NOTHING,
  objectWith,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';

/** From the keyword to the brace, on which Chisel's locator stands. */
function headOf(keyword: Invocation, body: Invocation): Site {
  return { path: body.site.path, start: keyword.nameAt, at: keyword.nameAt, end: body.site.at + 1 };
}

function runUnder(branches: readonly Branch[], body: Invocation): void {
  const { recorder } = body;
  recorder.under(branches, () => valuesOf(body).forEach((value) => recorder.discard(value)));
}

function whenAfter(skipped: readonly Branch[]): Callable {
  return (keyword) => {
    const [condition = unknown()] = valuesOf(keyword);
    return callable((body) => {
      const { recorder } = body;
      const guard = recorder.guard({ site: headOf(keyword, body), condition: termOf(condition) });
      runUnder([...skipped, { guard, isTaken: true }], body);
      const allSkipped = withBranch(skipped, { guard, isTaken: false });
      return objectWith('WhenContext', {
        elsewhen: callable((next) => elsewhen(allSkipped, next)),
        otherwise: callable((last) => otherwise(allSkipped, last)),
      });
    });
  };
}

/** In `when(a) { … } elsewhen (b) { … }`, Scala takes `(b) { … }` for one argument. */
function elsewhen(skipped: readonly Branch[], keyword: Invocation): Value {
  const clause = keyword.args[0]?.asCall?.();
  if (!clause) return whenAfter(skipped)(keyword);
  const head = whenAfter(skipped)({ ...keyword, args: [clause.callee] });
  return head.kind === 'function' ? head.call(clause.invocation) : head;
}

export function otherwise(skipped: readonly Branch[], body: Invocation, switchSite?: Site): Value {
  const guard = body.recorder.guard({ site: headOf(body, body), switchSite });
  runUnder([...skipped, { guard, isTaken: true }], body);
  return NOTHING;
}

/** `when` and `switch`. */
export const BRANCHING: Functions = {
  when: whenAfter([]),

  switch: (keyword) => {
    const [subject = unknown()] = valuesOf(keyword);
    return callable((body) => {
      const switched = { subject: termOf(subject), site: headOf(keyword, body) };
      body.recorder.within({ switched }, () => valuesOf(body));
      return NOTHING;
    });
  },

  is: (keyword) => {
    const { recorder } = keyword;
    const { subject = unknown(), site: switchSite } = recorder.around.switched ?? {};
    const [first = unknown(), ...more] = valuesOf(keyword)
      .flatMap((value) => (value.kind === 'list' ? value.items : [value]))
      .map((value) => operation('==', subject, termOf(value)));
    const condition = more.reduce((left, right) => operation('or', left, right), first);
    return callable((body) => {
      const guard = recorder.guard({ site: headOf(keyword, body), condition, switchSite });
      runUnder([{ guard, isTaken: true }], body);
      return NOTHING;
    });
  },
};
