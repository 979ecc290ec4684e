import { HDL_EXTENSIONS, SOURCE_EXTENSIONS } from '../locators/fileKinds';
import { LIBRARY_SCHEME, MODULE_SCHEME } from './customProtocol';

type Filter = { scheme: string; language?: string; pattern?: string };

const HDL_LANGUAGES = [
  'verilog',
  'systemverilog',
  'verilogheader',
  'systemverilogheader',
  'firrtl',
  'vhdl',
];

/** By name too, because with no Verilog or Scala extension installed these files are plain text. */
function named(extensions: readonly string[], ...schemes: string[]): Filter[] {
  return schemes.map((scheme) => ({ scheme, pattern: `**/*.{${extensions.join(',')}}` }));
}

function inLanguages(languages: readonly string[], ...schemes: string[]): Filter[] {
  return schemes.flatMap((scheme) => languages.map((language) => ({ scheme, language })));
}

export const HDL_DOCUMENTS = [
  ...named(HDL_EXTENSIONS, 'file', MODULE_SCHEME),
  ...inLanguages(HDL_LANGUAGES, 'file', 'untitled'),
];
export const FIRRTL_DOCUMENTS = inLanguages(['firrtl'], 'file', 'untitled', MODULE_SCHEME);
export const SCALA_DOCUMENTS = named(['scala', 'sc'], 'file', LIBRARY_SCHEME);
/** Those whose unsaved text the server needs. */
export const SYNCED_DOCUMENTS = [
  ...named(SOURCE_EXTENSIONS, 'file'),
  ...inLanguages(HDL_LANGUAGES, 'file', 'untitled'),
];
