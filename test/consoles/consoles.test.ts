import { describe } from "vitest";

// The cases run the commands in this process. As one test file, they load the two programs only once.
describe("tlex-arm", () => import("./arm.cases.js"));
describe("tlex-arm: pages", () => import("./arm-paging.cases.js"));
describe("tlex-arm: transfers", () => import("./arm-transfers.cases.js"));
describe("tlex-fudo", () => import("./fudo.cases.js"));
describe("answers", () => import("./answers.cases.js"));
describe("changes", () => import("./changes.cases.js"));
describe("fields", () => import("./fields.cases.js"));
describe("tables", () => import("./tables.cases.js"));
