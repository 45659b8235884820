#!/usr/bin/env node
require("../dist/tlex-arm.cjs");
