import type { Language } from '../../locators/fileKinds';
import { firrtl } from './firrtl';
import type { Syntax } from './syntax';
import { verilog } from './verilog';
import { vhdl } from './vhdl';

export function syntaxOf(language: Language): Syntax {
  return { verilog, firrtl, vhdl }[language];
}
