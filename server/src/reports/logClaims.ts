/** What a simulator's message says of the line that it names, which is a check or a `$stop`. */
export interface Claim {
  /** The instance that it ran in, perhaps with the check's label. */
  readonly scope?: string;
  /** As printed, so with the values in it. */
  readonly message?: string;
}

const OF_A_CHECK =
  /Assertion failed|Verilog \$(?:stop|finish)\b|\$(?:finish|fatal|stop) called|^FATAL: |^(?:Error|Fatal): "[^"]*", \d+: \S+: at time/;
const SCOPE = /Assertion failed in (\S+?):?(?: |$)|^(?:Error|Fatal): "[^"]*", \d+: (\S+): at time/;
const FAILED = 'Assertion failed';

export function claimIn(text: string): Claim | undefined {
  if (!OF_A_CHECK.test(text)) return undefined;
  const scope = SCOPE.exec(text.trimEnd());
  const at = text.indexOf(FAILED);
  const rest = scope?.[1]
    ? text.slice(scope.index + scope[0].length)
    : at < 0
      ? ''
      : text.slice(at);
  // Verilator's own words for an assertion that has none.
  const message = rest.replace(/'assert' failed\.?/, '').trim();
  return { scope: scope?.[1] ?? scope?.[2], message: message || undefined };
}

/** The first line of each string in a statement, as the pieces between its `%d`s and escapes. */
function formatsIn(statement: string): string[][] {
  return [...statement.matchAll(/"((?:[^"\\]|\\.)*)"/g)].map(([, format]) =>
    format
      .split('\\n', 1)[0]
      .split(/%[-\d.]*[a-zA-Z%]|\\(?:x[\da-fA-F]{2}|[0-7]{3}|.)/)
      .map((piece) => piece.trim())
      .filter(Boolean),
  );
}

/** Whether a statement can have printed a message. Absent if it has no text of its own. */
export function prints(statement: string, message: string): boolean | undefined {
  const formats = formatsIn(statement).filter((pieces) => pieces.length > 0);
  const fits = (pieces: readonly string[]): boolean => {
    let end = 0;
    for (const piece of pieces) {
      const at = message.indexOf(piece, end);
      // A terminal may have cut the line short.
      if (at < 0) return end < message.length && piece.startsWith(message.slice(end).trimStart());
      end = at + piece.length;
    }
    // Every message of Chisel's starts alike.
    return pieces.join('') !== FAILED || !/^:/.test(message.slice(end));
  };
  return formats.length > 0 ? formats.some(fits) : undefined;
}

/** What the Scala's author wrote of a message. */
export function ownWordsOf(message: string): string {
  return message.replace(/^Assertion failed:? ?/, '').trim();
}
