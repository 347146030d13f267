"""The exact methods, and what they share: the state of a proof, and mixed-integer programs on HiGHS."""
