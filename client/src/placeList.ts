import { QuickPickItemKind, window, type QuickPickItem } from 'vscode';
import type { Place, Places } from '../../server/src/lsp/customProtocol';
import { plain } from './messages';

interface PlaceItem extends QuickPickItem {
  readonly place?: Place;
}

const STILL_SEARCHING = 'Found so far. Still searching the other modules…';

/** A list to pick a place from, which may grow while it is open. */
export class PlaceList {
  /** Nothing, if the list was closed. */
  readonly picked: Promise<Place | undefined>;
  private readonly list = window.createQuickPick<PlaceItem>();
  private settle: (place?: Place) => void = () => {};

  constructor(title: string, onActive: (place: Place) => void) {
    const { list } = this;
    Object.assign(list, { title, matchOnDescription: true, keepScrollPosition: true });
    this.picked = new Promise<Place | undefined>((resolve) => (this.settle = resolve)).finally(() =>
      list.dispose(),
    );
    // The first place of a growing list may give way, and is often in a `.fir` that takes long to open.
    let isFollowing = false;
    list.onDidChangeActive(([item]) => {
      isFollowing ||= !list.busy || !this.isUntouched;
      if (isFollowing && item?.place) onActive(item.place);
    });
    list.onDidAccept(() => list.activeItems[0] && this.settle(list.activeItems[0].place));
    list.onDidHide(() => this.settle());
  }

  /** The user has neither typed nor left the first place. */
  get isUntouched(): boolean {
    const { value, items, activeItems } = this.list;
    return value === '' && activeItems.every((item) => item === items.find(({ place }) => place));
  }

  show({ places, message }: Places, isWhole: boolean): void {
    const { list } = this;
    const keyOf = ({ place }: PlaceItem): string => JSON.stringify(place?.location) ?? '';
    const active = this.isUntouched ? undefined : list.activeItems.map(keyOf)[0];
    const items = itemsOf(places);
    if (items.map(keyOf).join() !== list.items.map(keyOf).join() || isWhole) {
      list.items = items;
      if (active) list.activeItems = items.filter((item) => keyOf(item) === active).slice(0, 1);
    }
    list.busy = !isWhole;
    list.placeholder = isWhole ? message : STILL_SEARCHING;
    list.show();
  }

  close(place?: Place): void {
    this.settle(place);
  }
}

function itemsOf(places: readonly Place[]): PlaceItem[] {
  return places.flatMap((place, index) => {
    const { text, label, description, doubt, group } = place;
    const item = {
      place,
      label: plain(text || label),
      description: plain([label, description].filter(Boolean).join(' · ')),
      detail: doubt && `$(warning) ${plain(doubt)}`,
    };
    const startsGroup = group !== undefined && group.key !== places[index - 1]?.group?.key;
    return startsGroup
      ? [{ label: plain(group.title), kind: QuickPickItemKind.Separator }, item]
      : [item];
  });
}
