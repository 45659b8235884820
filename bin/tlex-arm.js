#!/usr/bin/env node
import "../dist/tlex-arm.js";
