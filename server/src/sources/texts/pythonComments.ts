const NOT_CODE =
  /#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/g;

/** The text with its comments and docstrings turned to spaces. */
export function blankPythonComments(text: string): string {
  return text.replace(NOT_CODE, (found, string?: string) => string ?? found.replace(/\S/g, ' '));
}
