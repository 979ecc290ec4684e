import type { Signal } from '../../hdl/design';
import { siteKey, type Site } from '../../hdl/site';
import { typeGiven } from '../hardware/functions';
import { withType } from '../running/fields';
import { each, type Functions } from '../running/functions';
import type { Recorder } from '../running/recorder';
import { isOutOfSight, termOf, type Invocation, type Value } from '../running/values';

/** The types of what a pipeline carries, in SpinalHDL's two libraries and in VexRiscv. */
export const PAYLOAD_TYPE = /^(?:Payload|Stageable|NamedType)$/;
/** The methods of a stage that give its copy of a payload. */
const GIVES_COPY = /^(?:input|output|insert|bypass|up|down|overloaded|resulting)$/;

/** One part stands for the copies in all stages. It is the module's, wherever it is defined. */
export function payload(recorder: Recorder, site: Site, name: string, type: Value): Signal {
  const details = { names: [name], isCarried: true, isInStages: true };
  const make = (): Signal => withType(recorder.make('foreign', site, [], details), type);
  return recorder.once(`${name} ${siteKey(site)}`, make);
}

export function isPayload(value?: Value): boolean {
  return value?.kind === 'signal' && value.part.isCarried === true && value.steps.length === 0;
}

export const PIPELINE_FUNCTIONS: Functions = each('Payload Stageable NamedType', (call) =>
  payload(call.recorder, call.site, call.recorder.around.prefix, typeGiven(call)),
);

/** `input(PC)` is the payload itself, and `val SUM = insert(a + b)` makes one. Absent for any other call. */
export function stageCall(name: string, invocation: Invocation): Value | undefined {
  const { recorder, site, args } = invocation;
  if (!GIVES_COPY.test(name) || args.length === 0) return undefined;
  const given = recorder.within({ isMuted: true }, args[0].evaluate);
  const { prefix } = recorder.around;
  if (isPayload(given)) return given;
  if (name !== 'insert' || !prefix || (given.kind === 'signal' && isOutOfSight(given)))
    return undefined;
  const inserted = payload(recorder, site, prefix, given);
  recorder.connect(site, inserted, termOf(args[0].evaluate()), 'forward');
  return inserted;
}
