"""What the families' exact methods share: the state of a proof, and mixed-integer programs on HiGHS."""
