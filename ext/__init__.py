"""The compiled solver: arrays in, arrays out, no GIL. Private; use `talusnet.core.solver`."""
