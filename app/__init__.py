"""The window and the command line. They show numbers; `talusnet.core` computes them."""
