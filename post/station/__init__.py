"""A station's track plan, and all that is derived from it: routes, levers, locks and aspects."""
