import { describeParsers } from "./properties.js";

describeParsers(15);
