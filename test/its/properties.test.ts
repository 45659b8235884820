import { describeMessages } from "./properties.js";

describeMessages(0.1);
