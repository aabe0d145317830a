/** Names that are safe on every system and differ from each other, one for each label. */
export function fileNames(labels: readonly string[]): string[] {
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return labels.map((label) => {
    const stem =
      label
        .replace(/[^\p{L}\p{N}]+/gu, '-')
        .replace(/^-|-$/g, '')
        .slice(0, 60) || 'curve';
    let name = stem;
    let copy = copies.get(stem) ?? 2;
    for (; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    copies.set(stem, copy);
    taken.add(name.toLowerCase());
    return name;
  });
}
