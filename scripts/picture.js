// Redraws the README's picture: it runs the built command in a pseudo-terminal, and writes that screen as SVG.
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";

const COMMAND = ["bin/tlex.js", "stream", "signals", "--demo", "--tlc", "NLZH0025"];
const [COLUMNS, ROWS, SECONDS] = [104, 20, 50];
const CELL = { width: 8.4, height: 18 };
const MARGIN = 12;
const [BACKGROUND, FOREGROUND] = ["#14171c", "#d8dee6"];
const PALETTE = ["#7d8590", "#ef5350", "#43c05c", "#f2b632", "#58a6ff", "#bc8cff", "#4cc3d0", "#d8dee6"];
// Drawn as shapes, because fonts leave gaps between these. Each is its top and its height, as shares of a cell.
const BARS = { "▇": [0.15, 0.7], "■": [0.28, 0.44], "━": [0.42, 0.16], "─": [0.48, 0.05] };

const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const pty = spawn(process.execPath, COMMAND, {
  cols: COLUMNS,
  rows: ROWS,
  env: { TERM: "xterm", TZ: "Europe/Amsterdam" },
});
pty.onData((data) => terminal.write(data));
await sleep(SECONDS * 1000);
const shapes = Array.from({ length: ROWS }, (_, row) =>
  runsOf(row)
    .map((run) => draw(run, row))
    .join(""),
);
pty.kill();

const [width, height] = [COLUMNS * CELL.width + 2 * MARGIN, ROWS * CELL.height + 2 * MARGIN].map(Math.round);
writeFileSync(
  "docs/signals.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="14">
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${shapes.join("\n")}
</svg>\n`,
);

/** Groups a row's cells into runs of one style: each is a word, or a stretch of one bar. */
function runsOf(row) {
  const line = terminal.buffer.active.getLine(row);
  const runs = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = line.getCell(column);
    const text = cell.getChars().trim();
    if (!text) continue;
    const fill = cell.isFgDefault() ? FOREGROUND : PALETTE[cell.getFgColor() % PALETTE.length];
    const look = `fill="${fill}"${cell.isDim() ? ' opacity=".55"' : ""}${cell.isBold() ? ' font-weight="bold"' : ""}`;
    const bar = BARS[text];
    const last = runs.at(-1);
    if (last?.look === look && last.bar === bar && last.column + last.text.length === column) last.text += text;
    else runs.push({ column, text, look, bar });
  }
  return runs;
}

function draw({ column, text, look, bar }, row) {
  const [x, y, width] = [MARGIN + column * CELL.width, MARGIN + row * CELL.height, text.length * CELL.width];
  const round = (value) => value.toFixed(1);
  if (bar)
    return `<rect x="${round(x)}" y="${round(y + bar[0] * CELL.height)}" width="${round(width)}" height="${round(bar[1] * CELL.height)}" ${look}/>`;
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${round(x)}" y="${y + 14}" textLength="${round(width)}" ${look}>${escaped}</text>`;
}
