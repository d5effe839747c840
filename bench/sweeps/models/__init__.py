"""One model a file. Each takes a fineness, and its cells shrink as 1 / fineness."""
