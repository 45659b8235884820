#!/usr/bin/env node
import "../dist/tlex.js";
