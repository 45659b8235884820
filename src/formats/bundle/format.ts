import type { Format } from "../format.js";

/** The first entries of an Office or OpenDocument file, which is a zip too. */
const DOCUMENT = /^(\[Content_Types\]\.xml|_rels\/|docProps\/|xl\/|word\/|mimetype)/;

export const zip: Format = {
  name: "zip",
  noun: "a zip file",
  inFolders: true,
  recognises: ({ bytes }) =>
    bytes.length >= 50 && bytes.readUInt32BE(0) === 0x504b0304 && !DOCUMENT.test(bytes.toString("latin1", 30, 50)),
  load: async () => (await import("./zip.js")).readZip,
};

export const tar: Format = {
  name: "tar",
  noun: "a tar file",
  inFolders: true,
  recognises: ({ bytes }) => /^ustar(\0| {2}\0)/.test(bytes.toString("latin1", 257, 265)),
  load: async () => (await import("./tar.js")).readTar,
};
