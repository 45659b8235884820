import type { Alert } from "../../analysis/alerts/alert.js";
import { plural, printable } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { type Bundle, countOf, subjectOf } from "./bundle.js";

// Slack accepts 50 blocks in a message, and Teams 28 KB. These limits stay well below both.
export const MOST_LINES = 20;
const LONGEST_LINE = 400;

type Items = readonly (Alert | Bundle)[];

/** A message for Slack's incoming webhooks. Text in `plain_text` is never read as a link, a mention or markup. */
export function slackBody(items: Items): object {
  const text = (words: string): object => ({ type: "plain_text", text: escapeForSlack(words), emoji: false });
  return {
    // Notifications show this.
    text: escapeForSlack(items.length === 1 && items[0] ? lineOf(items[0]) : titleOf(items)),
    mrkdwn: false,
    unfurl_links: false,
    blocks: [
      { type: "header", text: text(titleOf(items)) },
      ...items.map((item) => ({ type: "section", text: text(lineOf(item)) })),
    ],
  };
}

/** An Adaptive Card for a Teams workflow. Unlike a TextBlock, a TextRun does not read Markdown. */
export function teamsBody(items: Items): object {
  const paragraph = (words: string, style: object): object => ({
    type: "RichTextBlock",
    // A card would still evaluate {{DATE(…)}}.
    inlines: [{ type: "TextRun", text: words.replace(/\{(?=\{)/g, "{ "), ...style }],
  });
  const colourOf = ({ alert, severity }: Alert): string =>
    alert === "closed" ? "good" : severity === "error" ? "attention" : "warning";
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: [
      paragraph(titleOf(items), { weight: "bolder", size: "medium" }),
      ...items.map((item) => paragraph(lineOf(item), { color: colourOf(item) })),
    ],
  };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
}

function titleOf(items: Items): string {
  const counts = (["opened", "closed"] as const).flatMap((kind) => {
    const count = countOf(items.filter(({ alert }) => alert === kind));
    return count > 0 ? `${plural(count, "alert")} ${kind}` : [];
  });
  return `tlex: ${counts.join(", ")}`;
}

function lineOf(item: Alert | Bundle): string {
  const state = item.alert === "closed" ? "Closed" : item.severity === "error" ? "Error" : "Warning";
  const subject = "alerts" in item ? "" : ` at ${subjectOf(item)}`;
  const line = [...printable(`${state}, ${item.rule}${subject}: ${item.message}`)];
  const shown = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE).join("")}…` : line.join("");
  return `${shown} (${formatLocalTime(Date.parse(item.time))})`;
}

function escapeForSlack(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
