import {
  createPrompt,
  isEnterKey,
  makeTheme,
  useKeypress,
  useMemo,
  usePagination,
  usePrefix,
  useState,
} from "@inquirer/core";
import { formatCount, listSome } from "../values/text.js";

interface Labelled {
  label: string;
  ticked?: boolean;
}

/** The choices whose label holds every word of the search term, ignoring case. */
export function matching<T extends Labelled>(choices: readonly T[], term: string): T[] {
  const words = term.toLowerCase().split(/\s+/);
  return choices.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)));
}

/** A list to search and tick. Inquirer's own `search` takes one answer, and its `checkbox` cannot search. */
export const multiSearch = createPrompt<Labelled[], { message: string; choices: readonly Labelled[] }>(
  ({ message, choices }, done) => {
    const theme = makeTheme();
    const [answer, setAnswer] = useState<Labelled[]>();
    const [term, setTerm] = useState("");
    const [active, setActive] = useState(0);
    const [ticked, setTicked] = useState<ReadonlySet<Labelled>>(() => new Set(choices.filter((each) => each.ticked)));
    const shown = useMemo(() => matching(choices, term), [term]);
    const current = shown.slice(active, active + 1);

    useKeypress((key, line) => {
      const isCommand =
        isEnterKey(key) || ["up", "down", "space", "tab"].includes(key.name) || (key.ctrl && key.name === "a");
      if (!isCommand) {
        setTerm(line.line);
        setActive(0);
        return;
      }
      line.clearLine(0);
      line.write(term);
      if (isEnterKey(key)) {
        const picked = ticked.size > 0 ? [...ticked] : current;
        if (picked.length === 0) return;
        setAnswer(picked);
        done(picked);
      } else if (key.name === "up" || key.name === "down") {
        setActive(Math.max(0, Math.min(shown.length - 1, active + (key.name === "up" ? -1 : 1))));
      } else {
        setTicked(toggled(ticked, key.ctrl ? shown : current));
      }
    });

    const page = usePagination({
      items: shown,
      active,
      pageSize: 12,
      loop: false,
      renderItem: ({ item, isActive }) => {
        const row = `${isActive ? "❯" : " "} ${ticked.has(item) ? "◉" : "◯"} ${item.label}`;
        return isActive ? theme.style.highlight(row) : row;
      },
    });
    const status = answer ? "done" : "idle";
    const question = `${usePrefix({ status, theme })} ${theme.style.message(message, status)}`;
    if (answer) return `${question} ${theme.style.answer(listSome(answer.map(({ label }) => label)))}`;
    const counts = `${formatCount(shown.length)} match, ${formatCount(ticked.size)} ticked`;
    const help = theme.style.help(`${counts} · type to search · space ticks · ctrl-a all · enter`);
    return [`${question} ${term}`, `${shown.length > 0 ? page : "  No match"}\n${help}`];
  },
);

/** Ticks all of `items`, or unticks them when all are ticked. */
function toggled(ticked: ReadonlySet<Labelled>, items: readonly Labelled[]): Set<Labelled> {
  if (!items.every((item) => ticked.has(item))) return new Set([...ticked, ...items]);
  const dropped = new Set(items);
  return new Set([...ticked].filter((item) => !dropped.has(item)));
}
