import * as v from "valibot";
import { isTlcIdentifier } from "../../protocol/fields.js";
import type { Directory, Tlc } from "../exchange/directory.js";
import { type Call, found, HttpError, parseBody, type Route } from "./route.js";
import type { ApiTrouble } from "./trouble.js";

const NewTlc = v.object({
  identifier: v.pipe(v.string(), v.check(isTlcIdentifier, "expected 1 to 8 ASCII characters")),
  type: v.optional(v.picklist(["TCPStreaming", "VLOG"])),
});

export function tlcRoutes(directory: Directory, trouble: ApiTrouble, onDelete: (identifier: string) => void): Route[] {
  const list = (): Tlc[] => [...directory.tlcs.values()];

  function get({ id }: Call): Tlc {
    const tlc = list().find(({ uuid }) => uuid === id);
    return found(tlc, "TLC");
  }

  function create({ body }: Call): Tlc {
    const { identifier, type } = parseBody(NewTlc, body);
    if (directory.tlcs.has(identifier)) throw new HttpError(400, `TLC ${identifier} is already registered`);
    return directory.register(identifier, type);
  }

  function remove(call: Call): void {
    const { identifier } = get(call);
    directory.tlcs.delete(identifier);
    onDelete(identifier);
  }

  return [
    { method: "GET", path: "/tlcs", needs: "read TLCs", handle: () => trouble.listed(list()) },
    { method: "GET", path: "/tlcs/:id", needs: "read TLCs", handle: get },
    { method: "POST", path: "/tlcs", needs: "register TLCs", handle: create },
    { method: "DELETE", path: "/tlcs/:id", needs: "register TLCs", handle: remove },
  ];
}
