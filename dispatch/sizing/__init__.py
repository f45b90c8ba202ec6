"""The program in which sizes and operation are chosen together, and the two ways to solve it."""
