#!/usr/bin/env node
require("../dist/tlex.cjs");
