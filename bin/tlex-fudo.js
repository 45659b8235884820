#!/usr/bin/env node
require("../dist/tlex-fudo.cjs");
