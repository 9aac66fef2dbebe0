export interface Bar {
  name: string;
  peer: string;
  /** The peer's time over ours. */
  speed: number;
}

const WIDTH = 720;
const LINE = 22;
const BARS_LEFT = 230;
const LONGEST_BAR = 420;

/** Middle tones, which show on both white and dark pages. */
const INK = "#767d87";
const FASTER = "#2f81f7";
const SLOWER = "#c9811a";

function text(x: number, y: number, words: string, attributes = ""): string {
  return `<text x="${x}" y="${y}"${attributes}>${words.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
}

function bar({ name, peer, speed }: Bar, y: number, unit: number): string {
  const length = Math.round(speed * unit);
  const even = BARS_LEFT + Math.round(unit);
  return [
    text(BARS_LEFT - 10, y, name.replace(`${peer}, `, ""), ' text-anchor="end"'),
    `<rect x="${BARS_LEFT}" y="${y - 12}" width="${length}" height="15" rx="2" fill="${speed < 1 ? SLOWER : FASTER}"/>`,
    `<path d="M${even} ${y - 15}v${LINE}" stroke="${INK}"/>`,
    text(Math.max(BARS_LEFT + length, even) + 6, y, `${speed.toFixed(1)}×`, ' font-weight="bold"'),
  ].join("");
}

/** An SVG of the bars on one linear scale, under a heading for each peer. A line marks the peer's own speed. */
export function chart(bars: Bar[]): string {
  const unit = LONGEST_BAR / Math.max(1, ...bars.map(({ speed }) => speed));
  const title = "Shadeline's speed as a multiple of each peer's. The line marks 1×.";
  const parts = [text(0, 16, title)];
  let y = 16;
  for (const [k, item] of bars.entries()) {
    if (item.peer !== bars[k - 1]?.peer) {
      y += 1.5 * LINE;
      parts.push(text(0, y, `Against ${item.peer}`, ' font-weight="bold"'));
    }
    y += LINE;
    parts.push(bar(item, y, unit));
  }
  const size = `width="${WIDTH}" height="${y + LINE}" viewBox="0 0 ${WIDTH} ${y + LINE}"`;
  const style = `font-family="system-ui, sans-serif" font-size="13" fill="${INK}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}>\n<title>${title}</title>\n${parts.join("\n")}\n</svg>\n`;
}
