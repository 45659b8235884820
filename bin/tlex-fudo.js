#!/usr/bin/env node
import "../dist/tlex-fudo.js";
