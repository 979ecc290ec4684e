/**
 * What an answer of `hdlLocator/source` is worth. `isRight` is absent for a line whose truth is not
 * known. No answer, or only the closest line, is a miss either way.
 */
export function outcomeOf({ places, isClear, message = '' }, isRight) {
  if (isRight) return 'right';
  if (places.length === 0 || message.includes('the closest line')) return 'coarse';
  if (isRight === undefined) return 'unchecked';
  return isClear ? 'misleading' : 'coarse';
}

export function tally(results) {
  const count = (test) => results.filter(test).length;
  return {
    lines: results.length,
    right: count(({ outcome }) => outcome === 'right'),
    asChoice: count(({ outcome, isChoice }) => outcome === 'right' && isChoice),
    coarse: count(({ outcome }) => outcome === 'coarse'),
    misleading: count(({ outcome }) => outcome === 'misleading'),
    unchecked: count(({ outcome }) => outcome === 'unchecked'),
    reverse: count(({ isFound }) => isFound),
  };
}
