import { describeMessages } from "../its/properties.js";

describeMessages(1);
