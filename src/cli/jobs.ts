import type { Job } from "../kit/program/define.js";

/** What `tlex --help` lists. It is written out here, so that the help loads none of the commands. */
export const JOBS: readonly Job[] = [
  [
    "See what an intersection does now",
    {
      "stream tail": "Print its messages, or only what changes",
      "stream signals": "Show its signals, countdowns and priority requests",
      map: "Show or compare its lanes and signal groups",
    },
  ],
  [
    "Find what is wrong, and report it",
    {
      "stream top": "List intersections live, worst first",
      "stream check": "Judge intersections, with evidence for the supplier",
      "stream alerts": "Tell Teams, Slack or a script when a fault starts or ends",
      report: "Outages, green and waiting times, predictions, priority",
      logs: "Read the exchange's logs of past and present sessions",
    },
  ],
  [
    "Record, and read files",
    {
      "stream record": "Write the stream to a folder",
      archive: "Compact, describe and prune a folder of recordings",
      "stream replay": "Print recordings, packet captures or UDAP's log export",
      decode: "Show every field of a message or a file",
      "stream forward": "Send the stream to NATS JetStream",
    },
  ],
  [
    "Get and manage access",
    {
      login: "Check a URL and a token, and store them as a profile",
      doctor: "Find out why tlex cannot reach or use the exchange",
      profiles: "Switch between stored logins",
      tokens: "Create, rotate and delete the API's tokens",
      authorizations: "Manage the roles granted to the account",
      sessions: "Create, change and end streaming sessions",
      tlcs: "List and register traffic light controllers",
    },
  ],
  [
    "Test and script",
    {
      sandbox: "Run a local exchange with simulated intersections",
      "stream send": "Publish messages as a TLC or a broker",
      api: "Send any request to the exchange's API",
      completion: "Print the completion script for a shell",
    },
  ],
];
