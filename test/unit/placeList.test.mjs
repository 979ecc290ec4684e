// VS Code's list is a stand-in here, so that the test decides when it grows.
import { expect, test, vi } from 'vitest';
import { window } from 'vscode';
import { PlaceList } from '../../client/src/placeList.ts';

vi.mock('vscode', () => ({ QuickPickItemKind: { Separator: -1 }, window: {} }));

const placeIn = (uri) => ({ label: uri, location: { uri } });
const [FIR, VERILOG, OTHER] = ['Top.fir', 'Top.sv', 'Other.sv'].map(placeIn);

function openList() {
  const previewed = [];
  let onActive;
  const pick = {
    value: '',
    items: [],
    activeItems: [],
    onDidChangeActive: (listener) => (onActive = listener),
    onDidAccept() {},
    onDidHide() {},
    show() {},
  };
  window.createQuickPick = () => pick;
  const list = new PlaceList('Generated HDL', ({ label }) => previewed.push(label));
  const moveTo = (index) => onActive((pick.activeItems = [pick.items[index]]));
  /** VS Code makes the first of new items the active one, and says so afterwards. */
  const show = (places, isWhole) => {
    list.show({ places }, isWhole);
    moveTo(0);
  };
  return { previewed, moveTo, show };
}

test('a growing list previews its first place only once it is whole', () => {
  const { previewed, show } = openList();
  show([FIR], false);
  expect(previewed).toEqual([]);
  show([VERILOG, FIR], true);
  expect(previewed).toEqual(['Top.sv']);
});

test('a growing list follows a user who moves in it, also back to its first place', () => {
  const { previewed, moveTo, show } = openList();
  show([VERILOG, OTHER], false);
  moveTo(1);
  moveTo(0);
  expect(previewed).toEqual(['Other.sv', 'Top.sv']);
});
