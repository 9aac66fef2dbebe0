import type { ListOp } from "../layer.js";

/** The list that some edits leave. `opinions` are strongest first, and items with the same key are the same item. */
export function composeList<Opinion, Item>(
  opinions: readonly Opinion[],
  editsOf: (opinion: Opinion) => ListOp<Item> | undefined,
  keyOf: (item: Item, opinion: Opinion) => string | undefined,
): Map<string, { item: Item; opinion: Opinion }> {
  let list = new Map<string, { item: Item; opinion: Opinion }>();
  for (let at = opinions.length - 1; at >= 0; at--) {
    const opinion = opinions[at];
    const edits = editsOf(opinion);
    if (!edits) continue;
    const entries = (items: Item[] = []): typeof list => {
      const keyed: typeof list = new Map();
      for (const item of items) {
        const key = keyOf(item, opinion);
        if (key !== undefined) keyed.set(key, { item, opinion });
      }
      return keyed;
    };
    if (edits.explicit) {
      list = entries(edits.explicit);
      continue;
    }
    for (const key of entries(edits.deleted).keys()) list.delete(key);
    for (const [key, entry] of entries(edits.added)) if (!list.has(key)) list.set(key, entry);
    const first = entries(edits.prepended);
    for (const [key, entry] of list) if (!first.has(key)) first.set(key, entry);
    list = first;
    for (const [key, entry] of entries(edits.appended)) {
      list.delete(key);
      list.set(key, entry);
    }
    if (edits.ordered) list = reorder(list, [...entries(edits.ordered).keys()]);
  }
  return list;
}

/** An item that `order` does not name stays behind the one that it followed. */
function reorder<Entry>(list: Map<string, Entry>, order: string[]): Map<string, Entry> {
  const runs = new Map<string, [string, Entry][]>(order.map((key) => [key, []]));
  const leading: [string, Entry][] = [];
  let run = leading;
  for (const pair of list) {
    run = runs.get(pair[0]) ?? run;
    run.push(pair);
  }
  return new Map([leading, ...runs.values()].flat());
}
