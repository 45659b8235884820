import { expect, test } from "vitest";
import * as configuration from "../../src/consoles/arm/fields/configuration.js";
import * as identity from "../../src/consoles/arm/fields/identity.js";
import * as monitoring from "../../src/consoles/arm/fields/monitoring.js";
import * as routing from "../../src/consoles/arm/fields/routing.js";
import * as topology from "../../src/consoles/arm/fields/topology.js";
import * as fudo from "../../src/consoles/fudo/fields.js";
import { ARM_ROUTES, FUDO_ROUTES } from "../consoles/routes.js";

const everyField = (fields) => fields.flatMap((field) => [field, ...everyField(field.children)]);

// The tables are text, so a slip in a type would be read as a list of choices, or lose its description.
test.each(Object.entries({ configuration, identity, monitoring, routing, topology, fudo }))(
  "the fields of %s are well formed, and refer only to lists that exist",
  (name, bodies) => {
    const routes = name === "fudo" ? FUDO_ROUTES : ARM_ROUTES;
    const slips = everyField(Object.values(bodies).flat()).filter(
      ({ type, about, choices, refers, children }) =>
        !/^[A-Z]/.test(about) ||
        (type === "object") !== children.length > 0 ||
        choices?.some(
          (choice) => !/^[\w-]+$/.test(choice.name) || (choices.length === 1 && /^[a-z]/.test(choice.name)),
        ) ||
        (refers && !routes.includes(`GET ${refers}`)),
    );
    expect(slips).toEqual([]);
  },
);
