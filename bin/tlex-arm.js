#!/usr/bin/env node
require("./start.js")("tlex-arm");
