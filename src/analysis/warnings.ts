const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;

/** A warning without the place that it begins with or its quantities; the whole of it if it names no place. */
function gistOf(warning: string): string {
  const [place] = /^.*?: (?=[A-Z][a-z]* )/.exec(warning) ?? [];
  if (place === undefined) return warning;
  return warning
    .slice(place.length)
    .replace(NUMBER, '#')
    .replace(/# [pnµmk]?(?=[AVs]\b)/g, '# ');
}

/** Drops repeats. Of three or more that differ only in place and numbers, keeps the one whose last number is largest. */
export function foldWarnings(warnings: readonly string[]): string[] {
  const groups = new Map<string, string[]>();
  for (const warning of new Set(warnings))
    groups.set(gistOf(warning), [...(groups.get(gistOf(warning)) ?? []), warning]);
  const size = (warning: string): number => Math.abs(Number(warning.match(NUMBER)?.at(-1) ?? 0));
  return [...groups.values()].flatMap((group) => {
    if (group.length < 3) return group;
    const worst = group.reduce((a, b) => (size(b) > size(a) ? b : a));
    return [`${worst} Likewise for ${group.length - 1} more experiments.`];
  });
}
