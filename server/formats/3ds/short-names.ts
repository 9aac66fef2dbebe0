/** The format holds only DOS names, so exporters cut a texture's name short while its file keeps the long one. */

const [STEM, EXTENSION] = [8, 3];

/** Gives a function from a short name to the file that it stands for, if just one fits. */
export function longNames(fileNames: string[]): (name: string) => string | undefined {
  const files = new Map<string, string | undefined>();
  for (const file of fileNames) {
    for (const short of shortNames(baseName(file))) files.set(short, files.has(short) ? undefined : file);
  }
  return (name) => files.get(baseName(name).replace(/~\d(?=\.)/, "~"));
}

/** With the stem cut, with the whole name cut, and as Windows shortens it. */
function shortNames(name: string): Set<string> {
  const dot = name.lastIndexOf(".");
  if (dot < 0) return new Set();
  const [stem, extension] = [name.slice(0, dot), name.slice(dot, dot + 1 + EXTENSION)];
  const windows = `${stem.replace(/[ .]/g, "").slice(0, STEM - 2)}~`;
  return new Set([stem.slice(0, STEM) + extension, name.slice(0, STEM + 1 + EXTENSION), windows + extension]);
}

function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1).toLowerCase();
}
