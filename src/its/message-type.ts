export { MESSAGE_TYPES, type MessageType } from "./catalogue.js";
