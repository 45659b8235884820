import { describe, expect, it } from "vitest";
import { takeOver } from "../../src/stream/takeover.js";
import { scripted } from "../support/scripted.js";

const holder = (token, tlc = "A") => ({ token, type: "Monitor", details: { tlcIdentifiers: [tlc] } });

/** A service that lists the sessions of the whole domain. Only the session `ours` is in our way. */
async function domainWide(sessions, { tellsAccounts = true, message = "TLC is already in use" } = {}) {
  const deleted = [];
  const answer = ({ method, path }) => {
    const token = path.split("/").at(-1);
    const open = sessions.filter((session) => !deleted.includes(session.token));
    if (method === "DELETE") return { status: deleted.push(token) && 204 };
    if (method === "POST") return open.some(({ token }) => token === "ours") && { status: 400, json: { message } };
    if (token === "sessions") return { json: open };
    if (!tellsAccounts) return { status: 404 };
    if (token === "authorizations") return { json: [{ uuid: "u", accountUuid: "we" }] };
    return { json: { token, account: token === "ours" ? "we" : "they" } };
  };
  const { client } = await scripted(() => {}, { answer });
  const create = () => client.sessions.create({ domain: "test", tlcs: ["A", "B"] });
  const takeover = () => takeOver(client, { tlcs: ["A", "B"], type: "Monitor", confirm: async () => {} }, create);
  return { deleted, create, takeover };
}

describe("a takeover", () => {
  it.each([
    [["theirs", "ours"], true, ["ours"]],
    [["theirs"], true, []],
    [["theirs"], false, []],
    [["ours"], false, ["ours"]],
  ])("among %j, with accounts told: %s, ends %j", async (tokens, tellsAccounts, ended) => {
    const { deleted, takeover } = await domainWide(
      tokens.map((token) => holder(token)),
      { tellsAccounts },
    );
    await takeover();
    expect(deleted).toEqual(ended);
  });

  it("ends nothing when it cannot tell which of two sessions is ours", async () => {
    const { deleted, takeover } = await domainWide([holder("theirs", "B"), holder("ours")], { tellsAccounts: false });
    await expect(takeover()).rejects.toThrow(/does not tell which/);
    expect(deleted).toEqual([]);
  });
});

describe("a refusal", () => {
  it("names our own holder, and offers --follow before --takeover", async () => {
    const { create } = await domainWide([holder("theirs"), holder("ours")]);
    await expect(create()).rejects.toMatchObject({
      code: "tlc_in_use",
      message: expect.stringMatching(/session ours of your account holds A$/),
      hint: expect.stringMatching(/--follow.*--takeover/s),
    });
  });

  it("about something else blames no holder", async () => {
    const { create } = await domainWide([holder("ours")], { message: "Unknown security mode" });
    await expect(create()).rejects.toMatchObject({
      code: "refused",
      message: "Cannot create a Monitor session: Unknown security mode (HTTP 400)",
    });
  });
});
