// Rewrites of a bundle that keep its meaning, and let the source stay plain.

/** Makes the bundler write each spread in an object as a call, which `speedUp` then replaces. */
export const LOWERED = { 'object-rest-spread': false };

export function speedUp(bundle) {
  return (
    bundle
      // The bundler turns each top-level `const` into a `var`, which V8 loads and checks again on
      // every use. With its byte tables constant, the scanner's inner loops run twice as fast.
      .replace(/^var (?=[A-Z][A-Z\d_]+ = (?:byteSet|new Uint8Array)\()/gm, 'const ')
      // In Node 20, `{ ...a, added }` takes twenty times as long as `Object.assign`, and made up
      // over a quarter of linking. They differ for a getter beside the spread; ESLint forbids that.
      .replace(/\b__spread(?:Values|Props)\(/g, 'Object.assign(')
  );
}
